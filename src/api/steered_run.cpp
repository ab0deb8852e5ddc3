#include "api/steered_run.h"

#include <algorithm>
#include <utility>

namespace rodfsi {

SteeredRun::SteeredRun(SteeredCase steered, Notify warn) : case_(std::move(steered)), warn_(std::move(warn)) {
  for (const std::string& warning : simulated().warnings) warn_(warning);
  run_ = make_run({}, nullptr);
  journal_ = {snapshot()};
}

std::unique_ptr<ModelRun> SteeredRun::make_run(const Constants& live, const Sections* saved) {
  const auto notify = [this](const std::string& message) {
    if (!is_replaying_) warn_(message);
  };
  return start_run(case_.model_with(live), notify, saved);
}

Sections SteeredRun::snapshot() const {
  Archive archive;
  run_->stepper().serialize(archive);
  return std::move(archive).saved();
}

void SteeredRun::set_parameter(const std::string& name, double value) {
  simulated().parameters.require_settable(name, simulated().settings);
  Constants set = set_;
  set[name] = value;
  Constants live = simulated().parameters.following(set);
  if (const std::optional<std::string> key = case_.motion_that_jumps(journal_.live, live, run_->stepper().now())) {
    throw InputError("parameter " + quote(name) + " cannot change now: " + *key +
                     " would jump; let the motion read a variable, and set that one's rate");
  }
  live_ = std::move(live);
  set_ = std::move(set);
}

double SteeredRun::parameter(const std::string& name) const {
  return (live_.contains(name) ? live_ : simulated().parameters.values()).at(name);
}

bool SteeredRun::has_new_values() const {
  return std::any_of(live_.begin(), live_.end(), [&](const auto& entry) {
    const Constants& before = journal_.live.contains(entry.first) ? journal_.live : simulated().parameters.values();
    return before.at(entry.first) != entry.second;
  });
}

void SteeredRun::step(double limit) {
  const bool jumps = has_new_values();
  if (jumps) {
    for (const std::string& warning : case_.review(live_)) warn_(warning);
    std::ignore = case_.model_with(live_);  // it may have to read the case again, and fail
  }
  has_failed_ = true;  // unless the step returns
  if (jumps) {
    // The parts survey the forcing as they are made, so they are made anew.
    Sections sections = snapshot();
    Ending::drop_from(sections);
    start_from({std::move(sections), live_, true});
  }
  take_step(limit);
  has_failed_ = false;
}

void SteeredRun::start_from(ReplayLog journal) {
  run_ = make_run(journal.live, &journal.start);
  if (journal.has_jumped) run_->stepper().note_jump();
  journal_ = std::move(journal);
  journal_.limits.clear();
  journal_.time = run_->state().t();
}

void SteeredRun::take_step(double limit) {
  if (!journal_.limits.empty() && run_->state().steps % Stepper::resume_interval == 0)
    journal_ = {.start = snapshot(), .live = journal_.live, .time = journal_.time};
  run_->stepper().step(limit);
  journal_.limits.push_back(std::min(limit, run_->model().time.end));
  journal_.time = run_->state().t();
}

void SteeredRun::replay(const ReplayLog& journal) {
  start_from(journal);
  for (const double limit : journal.limits) {
    const bool has_room = run_->model().is_steady() || run_->state().t() < limit;
    if (has_room && !run_->stepper().is_finished()) take_step(limit);
  }
  if (run_->state().t() == journal.time) return;
  // Another build, or another 'time.end', takes other steps.
  start_from(journal);
  while (run_->state().t() < journal.time && !run_->stepper().is_finished()) take_step(journal.time);
}

void SteeredRun::restore(const SavedState& saved) {
  if (saved.journal.time > simulated().model.time.end)
    throw InputError("the state is from after this simulation's 'time.end'; raise that");
  case_.adopt(saved.stored);
  for (const Constants* values : {&saved.set, &saved.journal.live}) {
    for (const auto& [name, value] : *values)
      require_sound(simulated().parameters.values().contains(name), "the case lacks one of its parameters");
  }
  live_ = simulated().parameters.following(saved.set);
  set_ = saved.set;
  has_failed_ = is_replaying_ = true;
  replay(saved.journal);
  has_failed_ = is_replaying_ = false;
}

}  // namespace rodfsi
