#include "stepping/ending/ending.h"

#include "core/time/events.h"

namespace rodfsi {

double settling_tolerance(const TimeSettings& time) {
  return time.is_adaptive() ? std::clamp(4 * time.tolerance, 4e-4, 4e-3) : 2e-3;
}

void Stop::serialize(Archive& archive) {
  if (archive.lacks("stop")) return;
  auto number = static_cast<int>(reason);
  archive.section("stop", until_meaning, number, time, window, period);
  require_sound(number >= 0 && number <= static_cast<int>(Until::condition));
  reason = static_cast<Until>(number);
}

Ending::Ending(const RunSettings& settings, const Columns& columns, const VariableHistory& variables,
               MotionWatch* watch)
    : time_(&settings.time),
      columns_(&columns),
      variables_(&variables),
      motion_(watch),
      stop_{time_->until_meaning},
      gauges_(2 * settling_tolerance(*time_), time_->end) {
  if (time_->until == Until::condition) {
    const std::vector<ColumnInfo> infos = columns.infos();
    curves_.emplace(infos, names_of(infos), time_->is_multistep(), variables_).add_curve(time_->condition);
  }
  if (motion_ != nullptr) forcing_.emplace(settings.signals, settings.estimated_end());
}

void Ending::serialize(Archive& archive) {
  Stop stored = stop_;
  stored.serialize(archive);
  // Under another rule it starts afresh.
  if (archive.lacks("stop") || stored.until_meaning != time_->until_meaning) return;
  stop_ = stored;
  if (motion_ != nullptr) motion_->serialize(archive);
  gauges_.serialize(archive);
  if (curves_) curves_->serialize(archive, "condition");
}

bool Ending::holds_at_start() {
  if (!curves_ || curves_->rows() > 0) return false;
  curves_->add_row(columns_->values());
  return holds(curves_->in_row(0, 0));
}

/// The condition is looked for on the columns' curves through the step, and the step is tried again up to there. A
/// column that jumps or turns empty, such as a count, has no curve, so then the step is halved.
StepReport Ending::attempt(const Observation& end) {
  constexpr int parts = 8;
  if (!curves_ || !awaits_condition()) return {};
  const Step& step = end.step;
  const double resolution = 1e-6 * std::max(step.to, time_->end / 50);
  // A step that was cut back may miss the crossing a little, either way.
  const double margin = step.to == cut_to_ ? 0.01 * step.dt() : 0;

  Curves& curves = *curves_;
  const double before = curves.in_row(0, curves.rows() - 1);
  curves.add_row(columns_->values());
  const double after = curves.in_row(0, curves.rows() - 1);
  const std::optional<double> first = first_time(
      true, step.from, step.to, parts, 1e-12 * step.dt(),
      [&](double t) { return holds(curves.at(0, t)) || (t == step.to && holds(after)); },
      [&](double from, double to) { return curves.bounds(0, from, to); });
  is_met_ = first || (margin > 0 && holds(curves.at(0, step.to + margin)));
  curves.drop_row(curves.rows() - 1);

  const bool jumps = first ? *first < step.from + 1e-9 * step.dt() : std::isnan(after) && !std::isnan(before);
  if (step.dt() <= resolution || (!jumps && first.value_or(infinity) >= step.to - margin)) return {};
  cut_to_ = jumps ? step.from + step.dt() / 2 : std::max(first.value_or(0), step.from + resolution / 2);
  return {.event = cut_to_};
}

void Ending::commit(const Observation& end) {
  if (!curves_ || !awaits_condition()) return;
  cut_to_ = infinity;
  curves_->add_row(columns_->values());
  if (curves_->rows() >= Interpolant::most_samples) curves_->drop_row(0);
  if (is_met_) stop_ = {time_->until_meaning, Until::condition, end.step.to};
}

bool Ending::ends_before(double t, double now) {
  if (!curves_ || !awaits_condition() || curves_->rows() < 2) return false;
  curves_->choose_step(curves_->rows() - 2);
  if (!holds(curves_->at(0, t))) return false;
  stop_ = {time_->until_meaning, Until::condition, now};
  return true;
}

void Ending::finish_with(Until reason, double t, double length) {
  const double last = t + length <= time_->end ? std::min(rounded(t + length, 15), time_->end) : t;
  stop_ = {time_->until_meaning, reason, last, {last - length, last}, reason == Until::periodic ? length : 0};
}

void Ending::watch(const State& state, const std::vector<Component*>& components, bool may_be_steady,
                   double last_jump) {
  if (stop_.reason != Until::end || !forcing_) return;
  const double t = state.t();
  gauges_.note(t, components);
  const std::optional<double> period = motion_->settled_period(state);
  if (period && gauges_.repeats(*period) && forcing_->has_settled({t - *period, variables_}, time_->period)) {
    finish_with(Until::periodic, t, *period);
  } else if (motion_->is_steady(state, last_jump) && gauges_.is_steady() && may_be_steady &&
             forcing_->has_settled({t - state.last_step(), variables_}, 0)) {
    if (t < time_->end) finish_with(Until::steady, t, std::min(state.last_step(), time_->end - t));
  }
}

}  // namespace rodfsi
