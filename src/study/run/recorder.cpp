#include "study/run/recorder.h"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/newton/petsc_options.h"
#include "core/threads.h"
#include "model/planar/planar_run.h"
#include "results/frames/vtk_files.h"
#include "results/report/report.h"
#include "results/shapes.h"
#include "results/waveforms.h"

namespace rodfsi {
namespace {

constexpr double least_seconds_between_series = 0.5;  // replacing a file makes the system write it out
constexpr double least_seconds_between_checkpoints = 0.5;
constexpr double most_time_share_of_checkpoints = 0.02;

/// The report shows only a planar flow.
std::optional<FlowPicture> picture_of(const ModelRun& run, FrameTime time) {
  const auto* planar = dynamic_cast<const PlanarRun*>(&run);
  return planar != nullptr ? planar->picture(time) : std::nullopt;
}

}  // namespace

Recorder::Recorder(ResultFolder& folder, const Case& simulated, const Sections* checkpoint)
    : Recorder(folder, simulated, checkpoint,
               checkpoint != nullptr ? load_part<Recorded>(*checkpoint)
                                     : Recorded{.wall_seconds = simulated.refined.seconds}) {}

Recorder::Recorder(ResultFolder& folder, const Case& simulated, const Sections* checkpoint, const Recorded& start)
    : folder_(&folder),
      case_(&simulated),
      earlier_seconds_(start.wall_seconds),
      notices_(start.notices),
      history_(folder.manifest(), names_of(columns_of(simulated.model)), start.history),
      averager_(Averager::of_history(folder / files::history, simulated, simulated.output.average)),
      frames_(folder.manifest(), simulated.model, !simulated.tracers.empty(), simulated.output.every,
              start.frame_times),
      snapshots_(folder.manifest(), simulated, checkpoint != nullptr ? load_part<State>(*checkpoint) : State()),
      shapes_(simulated.output.shapes > 0 ? TimedTable(folder.manifest(), files::shapes, shapes_header(simulated.model),
                                                       shapes_section, checkpoint)
                                          : TimedTable()),
      tracers_(simulated.tracers.empty()
                   ? TimedTable()
                   : TimedTable(folder.manifest(), files::tracers,
                                tracers_header + std::string(simulated.model.is_spatial() ? ",z" : ""), tracers_section,
                                checkpoint)) {
  if (simulated.model.medium.has_flow() && !simulated.model.is_steady() && !simulated.model.is_spatial()) {
    const Window region = snapshots_.sketcher().window(snapshots_.sketcher().initial());
    MeanFlow& mean = mean_flow_.emplace(Box(region.low, region.high), simulated.model.time.is_multistep(),
                                        simulated.model.medium.is_meshed);
    if (checkpoint != nullptr) {
      Archive archive(*checkpoint);
      mean.serialize(archive);
    }
  }
  Manifest& manifest = folder.manifest();
  // They tell of an end that is none any more.
  for (const char* name : {files::report, files::mean_flow, files::mean_flow_sketch}) manifest.remove(name);
  manifest.write(files::summary, to_json(summarize(nullptr, {})));
  if (!simulated.beats.empty()) manifest.write(files::waveforms, to_json(simulated.beats));
  folder.store_case(simulated);
}

void Recorder::record(ModelRun& run) {
  const auto timer = run.timers().time("output");
  const Model& model = case_->model;
  const State& state = run.state();
  if (state.steps > 0 || !model.is_steady()) averager_.add(history_.add(run.stepper().columns().values()));
  if (state.steps == 0 && !model.is_steady()) add_tables(run, run.start(), run.point_sets(run.start()));
  if (state.steps > 0) follow_mean_flow(run);
  snapshots_.reach(state.t());
  // The first step solves the flow around the initial shape, so the first frame waits for it.
  if (state.steps == 1 && !model.is_steady()) take_pictures(run, run.start(), frames_.lacks(0));
  if (state.steps > 0) take_pictures_of_step(run);
  frames_.list_new(least_seconds_between_series);

  if (state.steps % Stepper::resume_interval != 0 && !run.stepper().is_finished()) return;
  prepare_checkpoint(run);
  const double wait = std::max(least_seconds_between_checkpoints, checkpoint_cost_ / most_time_share_of_checkpoints);
  // The first few always go to disk, so that even a short run has an older one to fall back on.
  if (state.steps > Stepper::resume_interval && since_checkpoint_.seconds() < wait) return;
  write_checkpoint();
  folder_->manifest().write(files::summary, to_json(summarize(&run, {})));
}

void Recorder::record_part(const ModelRun& run) {
  if (case_->output.every == 0) return;
  if (frames_.lacks(0)) take_pictures(run, run.start(), true);
  while (const std::optional<double> t = frames_.next_in(run.stepper().seen().step))
    take_pictures(run, run.at(*t), true);
}

void Recorder::take_pictures_of_step(const ModelRun& run) {
  const Step& step = run.stepper().seen().step;
  std::optional<double> t = frames_.next_in(step);
  for (; t && *t < step.to; t = frames_.next_in(step)) take_pictures(run, run.at(*t), true);
  const bool has_stopped = run.stepper().is_finished() && run.stepper().stop().reason != Until::end;
  take_pictures(run, run.now(), t || ((has_stopped || step.dt() == 0) && frames_.lacks(step.to)));
}

void Recorder::take_pictures(const ModelRun& run, FrameTime moment, bool wants_frame) {
  const ShownBodies bodies = run.bodies(moment);
  const double t = moment.t;
  const bool is_last = run.stepper().is_finished() && t == run.state().t();
  const bool has_stopped = is_last && run.stepper().stop().reason != Until::end;
  const bool ends_step = t == 0 || t == run.state().t();  // the snapshots do not depend on the frames
  const bool wants_speed = (ends_step && snapshots_.is_flow_due(t)) || (has_stopped && case_->model.medium.has_flow());
  const bool wants_tables = wants_frame || (is_last && case_->output.every == infinity);
  const std::vector<PointSet> point_sets =
      wants_tables || wants_speed ? run.point_sets(moment) : std::vector<PointSet>();
  if (wants_tables) add_tables(run, moment, point_sets);
  const std::optional<FlowPicture> flow = wants_frame || wants_speed ? picture_of(run, moment) : std::nullopt;
  const auto write_frame = [&] { frames_.write(run, moment, bodies, flow, point_sets); };
  const auto add_snapshot = [&] {
    snapshots_.add(bodies.q, t, wants_speed && flow ? &flow->field : nullptr, point_sets, is_last);
  };
  if (wants_frame && wants_speed) return do_both(write_frame, add_snapshot);
  if (wants_frame) write_frame();
  if (wants_speed || has_stopped || (ends_step && snapshots_.is_due(t))) add_snapshot();
}

void Recorder::add_tables(const ModelRun& run, FrameTime moment, const std::vector<PointSet>& point_sets) {
  const double t = moment.t;
  if (tracers_.wants(t)) tracers_.append(t, tracer_rows(point_sets, t));
  if (!shapes_.wants(t)) return;
  std::vector<double> start_angles;
  for (const Columns::Column& column : run.stepper().columns().all()) {
    if (column.owner.kind == "ROD" && column.own_name == "start_angle_degrees")
      start_angles.push_back(column.value().value_or(0));
  }
  shapes_.append(t, shape_rows(case_->model, case_->output.shapes, run.bodies(moment), start_angles));
}

Vec2 Recorder::window_of(const ModelRun* run) const {
  return case_->window_after(run != nullptr ? run->stepper().stop() : Stop());
}

void Recorder::follow_mean_flow(const ModelRun& run) {
  const TimeSettings& time = case_->model.time;
  // Nothing tells beforehand when a condition will hold.
  const bool is_whole_run = time.until == Until::condition && case_->output.average_is_open;
  const State& state = run.state();
  const Vec2 window = is_whole_run ? Vec2(0, time.end) : window_of(&run);
  if (!mean_flow_ || !mean_flow_->aim(window, time.period, state.t(), run.stepper().seen().step.dt())) return;
  if (mean_flow_->may_move()) {
    // Around the bodies, and where they will be if they go on as they have, but no more than two pictures ahead.
    const auto around = [&](const Vector& q) {
      const Window shown = snapshots_.sketcher().window(q);
      return Box(shown.low, shown.high);
    };
    const Vector& start = snapshots_.sketcher().initial();
    const Box here = around(state.q());
    const double ahead = std::min(
        {(window.y() - state.t()) / state.t(), 2.0, 2 * here.extent().norm() / (here.min - around(start).min).norm()});
    mean_flow_->move_to(here.joined(around(state.q() + std::max(ahead, 0.0) * (state.q() - start))));
  }
  mean_flow_->follow(dynamic_cast<const PlanarRun&>(run).medium(), run.stepper().seen());
}

void Recorder::write_mean_flow() const {
  if (!mean_flow_ || mean_flow_->is_empty()) return;
  folder_->manifest().write(files::mean_flow, to_vtu(*mean_flow_));
  folder_->manifest().write(files::mean_flow_sketch, json_line(Sketcher::flow(*mean_flow_)) + '\n');
}

/// The report of a run that stops early ends with the state in which it stopped.
void Recorder::take_last_snapshot(const ModelRun* run) {
  if (run == nullptr || run->state().steps == 0) return snapshots_.add_initial_shape();
  const State& state = run->state();
  std::optional<FlowPicture> flow;
  try {
    flow = picture_of(*run, run->now());
  } catch (const SimulationError&) {
    // What has ended the run may spoil its flow too. The rods alone are still worth seeing.
  } catch (const std::bad_alloc&) {
    // Likewise.
  }
  snapshots_.add(state.q(), state.t(), flow ? &flow->field : nullptr, run->point_sets(run->now()), true);
}

void Recorder::prepare_checkpoint(ModelRun& run) {
  Archive archive;
  StoredCase::of(*case_).serialize(archive);
  shapes_.serialize(archive);
  tracers_.serialize(archive);
  if (mean_flow_) mean_flow_->serialize(archive);
  Recorded{history_.mark(), frames_.times(), wall_seconds(), notices_}.serialize(archive);
  run.stepper().serialize(archive);
  pending_ = std::move(archive).saved();
}

void Recorder::write_checkpoint() {
  if (!pending_) return;
  const Stopwatch cost;
  history_.flush_to_disk();
  shapes_.flush_to_disk();
  tracers_.flush_to_disk();
  // At every moment one of the two names holds a whole checkpoint.
  folder_->manifest().write(files::checkpoint, encode_checkpoint(*pending_), Durability::survives_power_cut,
                            files::older_checkpoint);
  pending_.reset();
  checkpoint_cost_ = cost.seconds();
  since_checkpoint_ = Stopwatch();
}

Summary Recorder::summarize(ModelRun* run, const RunEnd& end) const {
  Summary summary{.status = end.status,
                  .message = end.message,
                  .wall_seconds = wall_seconds(),
                  .warnings = case_->warnings,
                  .body_names = case_->body_names(),
                  .rods = length_of(case_->rods),
                  .means = averager_.means(),
                  .petsc_options = petsc_options_in_force(),
                  .can_retry = end.can_retry};
  summary.warnings.insert(summary.warnings.end(), notices_.begin(), notices_.end());
  std::ranges::copy(folder_->manifest().notices(), std::back_inserter(summary.warnings));
  summary.period =
      run != nullptr && run->stepper().stop().period > 0 ? run->stepper().stop().period : case_->model.time.period;
  if (!case_->model.is_steady()) summary.window = window_of(run);
  for (const NamedQuantity& result : case_->output.results)
    summary.results.push_back({.name = result.name, .reason = "the run is not complete"});
  for (const TracedBeat& beat : case_->beats) summary.waveforms.push_back({beat.rod, beat.period, beat.fit->misfit});
  if (run == nullptr) return summary;
  const State& state = run->state();
  summary.time = state.t();
  summary.steps = case_->model.is_steady() ? 0 : state.steps;
  summary.remeshes = state.remeshes;
  summary.seconds = run->timers().seconds();
  return summary;
}

Summary Recorder::conclude(ModelRun* run, const RunEnd& end) {
  write_checkpoint();
  Summary summary = summarize(run, end);
  if (end.status != Status::completed) return summary;
  const TimeSettings& time = case_->model.time;
  summary.stopped_by = run->stepper().stop().reason;
  if (time.until != Until::end && summary.stopped_by == Until::end) {
    summary.warnings.push_back(fmt::format("the run has reached 'time.end' before {}; raise that, or check the report",
                                           time.until == Until::condition
                                               ? "the condition of 'time.until' held"
                                               : (time.until == Until::steady ? "it was steady" : "it was periodic")));
  }
  if (summary.window && summary.window != case_->output.average)
    summary.means = Averager::of_history(*folder_ / files::history, *case_, *summary.window).means();
  return summary;
}

Summary Recorder::finish(ModelRun* run, Summary summary) {
  const Status status = summary.status;
  // The report comes first, so that a run counts as completed only once it has one.
  try {
    frames_.list_new(0);
    if (run == nullptr || !run->stepper().is_finished()) take_last_snapshot(run);
    write_mean_flow();
    shapes_.close();
    tracers_.close();
    history_.close();
    snapshots_.close();
    summary.wall_seconds = wall_seconds();
    write_run_report(folder_->manifest(), summary);
  } catch (const OutputError& error) {
    if (status == Status::completed) {
      folder_->manifest().write(files::summary, to_json(summarize(run, {Status::failed, error.what(), true})));
      throw;
    }
    summary.warnings.emplace_back(error.what());  // why the run stopped matters more
  }
  folder_->manifest().write(files::summary, to_json(summary));
  return summary;
}

}  // namespace rodfsi
