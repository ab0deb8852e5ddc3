#include "study/run/recorder.h"

#include <algorithm>

#include "algebra/newton/petsc_options.h"
#include "core/threads.h"
#include "report/run_report.h"
#include "stepping/columns.h"

namespace rodfsi {
namespace {

constexpr double least_seconds_between_series = 0.5;  // replacing a file makes the system write it out
constexpr double least_seconds_between_checkpoints = 0.5;
constexpr double most_time_share_of_checkpoints = 0.02;

}  // namespace

Recorder::Recorder(const ResultFolder& folder, const Case& simulated, const Recorded& start, const State& state)
    : folder_(&folder),
      case_(&simulated),
      earlier_seconds_(start.wall_seconds),
      notices_(start.notices),
      column_names_(column_names(simulated.model)),
      history_(folder / files::history, start.history.bytes),
      history_mark_(start.history),
      averager_(simulated, {column_names_, simulated.rod_names()}),
      frames_(folder.path(), simulated.model, simulated.output.every, start.frame_times),
      snapshots_(folder / files::snapshots, simulated, state) {
  std::error_code ignored;
  std::filesystem::remove(folder / files::report, ignored);  // it tells of an end that is none any more
  if (history_mark_.bytes == 0) append_to_history(history_header(column_names_));
  read_history(folder / files::history, [&](const HistoryRow& row) { averager_.add(row); });
  write_file(folder / files::summary, to_json(summarize(nullptr, Status::running, "")));
  if (!simulated.geometry.text.empty()) write_file(folder / simulated.geometry.name(), simulated.geometry.text);
  write_file(folder / files::resolved_case, simulated.text_for_folder());
}

void Recorder::append_to_history(const std::string& text) {
  history_.append(text);
  history_mark_.add(text);
}

void Recorder::record(Stepper& stepper) {
  const auto timer = stepper.timers().time("output");
  const Model& model = case_->model;
  const State& state = stepper.state();
  if (state.steps > 0 || !model.is_steady()) {
    const HistoryRow row = stepper.columns().values();
    append_to_history(history_line(column_names_, row));
    averager_.add(row);
  }
  // The first step solves the flow around the initial shape, so the first frame waits for it.
  if (state.steps == 1) take_pictures(stepper, stepper.scene().initial, 0);
  if (state.steps > 0) take_pictures(stepper, state.q, state.t);
  frames_.list_new(least_seconds_between_series);

  if (state.steps % Stepper::resume_interval != 0 && !stepper.is_finished()) return;
  prepare_checkpoint(stepper);
  const double wait = std::max(least_seconds_between_checkpoints, checkpoint_cost_ / most_time_share_of_checkpoints);
  // The first few always go to disk, so that even a short run has an older one to fall back on.
  if (state.steps > Stepper::resume_interval && since_checkpoint_.seconds() < wait) return;
  write_checkpoint();
  write_file(*folder_ / files::summary, to_json(summarize(&stepper, Status::running, "")));
}

void Recorder::take_pictures(const Stepper& stepper, const Vector& q, double t) {
  const bool wants_frame = frames_.is_due(t);
  const bool wants_speed = snapshots_.is_flow_due(t);
  const std::optional<FlowPicture> flow = wants_frame || wants_speed ? stepper.picture(q) : std::nullopt;
  const auto write_frame = [&] { frames_.write(stepper.scene(), q, t, flow); };
  const auto add_snapshot = [&] { snapshots_.add(q, t, wants_speed && flow ? &flow->field : nullptr); };
  if (wants_frame && wants_speed) return do_both(write_frame, add_snapshot);
  if (wants_frame) write_frame();
  if (wants_speed || snapshots_.is_due(t)) add_snapshot();
}

/// The report of a run that stops early ends with the state in which it stopped.
void Recorder::take_last_snapshot(const Stepper* stepper) {
  if (stepper == nullptr || stepper->state().steps == 0) return snapshots_.add_initial_shape();
  const State& state = stepper->state();
  std::optional<FlowPicture> flow;
  try {
    flow = stepper->picture(state.q);
  } catch (const SimulationError&) {
    // What has ended the run may spoil its flow too. The rods alone are still worth seeing.
  } catch (const std::bad_alloc&) {
    // Likewise.
  }
  snapshots_.add(state.q, state.t, flow ? &flow->field : nullptr);
}

void Recorder::prepare_checkpoint(Stepper& stepper) {
  Archive archive;
  StoredCase::of(*case_).serialize(archive);
  Recorded{history_mark_, frames_.times(), earlier_seconds_ + running_.seconds(), notices_}.serialize(archive);
  stepper.serialize(archive);
  pending_ = std::move(archive).saved();
}

void Recorder::write_checkpoint() {
  if (!pending_) return;
  const Stopwatch cost;
  history_.flush_to_disk();
  // At every moment one of the two names holds a whole checkpoint.
  const Path newest = *folder_ / files::checkpoint;
  const Path draft = newest.string() + ".part";
  {
    OutputFile file(draft);
    file.append(encode_checkpoint(*pending_));
    file.flush_to_disk();
    file.close();
  }
  if (std::filesystem::exists(newest)) move_file(newest, *folder_ / files::older_checkpoint);
  move_file(draft, newest);
  flush_folder_of(newest);
  pending_.reset();
  checkpoint_cost_ = cost.seconds();
  since_checkpoint_ = Stopwatch();
}

Summary Recorder::summarize(Stepper* stepper, Status status, const std::string& message) const {
  Summary summary{.status = status,
                  .message = message,
                  .wall_seconds = earlier_seconds_ + running_.seconds(),
                  .warnings = case_->warnings,
                  .rod_names = case_->rod_names(),
                  .means = averager_.means(),
                  .petsc_options = petsc_options_in_force()};
  summary.warnings.insert(summary.warnings.end(), notices_.begin(), notices_.end());
  if (stepper == nullptr) return summary;
  const State& state = stepper->state();
  summary.time = state.t;
  summary.steps = case_->model.is_steady() ? 0 : state.steps;
  summary.remeshes = state.remeshes;
  summary.seconds = stepper->timers().seconds();
  for (int k = 0; k < length_of(summary.means.rods) && case_->model.is_steady() && !state.velocities.empty(); ++k) {
    summary.means.rods[k].mean_velocity = case_->model.bodies[k]->center(state.velocities.front());
  }
  return summary;
}

Summary Recorder::finish(Stepper* stepper, Status status, const std::string& message) {
  write_checkpoint();
  Summary summary = summarize(stepper, status, message);
  if (const auto warning = doubt(); warning && status == Status::completed) summary.warnings.push_back(*warning);
  // The report comes first, so that a run counts as completed only once it has one.
  try {
    frames_.list_new(0);
    if (status != Status::completed) take_last_snapshot(stepper);
    history_.close();
    snapshots_.close();
    write_run_report(folder_->path(), summary);
  } catch (const OutputError& error) {
    if (status == Status::completed) {
      write_file(*folder_ / files::summary, to_json(summarize(stepper, Status::failed, error.what())));
      throw;
    }
    summary.warnings.emplace_back(error.what());  // why the run stopped matters more
  }
  write_file(*folder_ / files::summary, to_json(summary));
  return summary;
}

}  // namespace rodfsi
