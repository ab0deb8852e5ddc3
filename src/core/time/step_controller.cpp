#include "core/time/step_controller.h"

#include <array>

namespace rodfsi {
namespace {

constexpr double safety = 0.85;
/// The most by which each order's step may keep growing and stay zero-stable. Order 0 stands for a first step.
constexpr std::array<double, highest_bdf_order + 1> stable_growth{4, 2, 2, 1.55, 1.3, 1.1};
constexpr double most_shrinking = 5;
constexpr int rejections_before_restart = 3;
constexpr double shrinking_before_restart = 8;
constexpr double clock_resolution = 2e-15;  // about ten times the rounding of t

/// By which the step may change, if its error is to become a safe share of the tolerance.
double step_factor(const StepReport& report, int order) {
  const int own = report.order_for(order);
  const auto factor = [own](double error) { return safety * std::pow(error, -1.0 / (own + 1)); };
  const double error = report.errors[own];
  return std::max(factor(error), std::min(factor(error / report.allowance), stable_growth.back()));
}

}  // namespace

void StepController::Memory::serialize(Archive& archive) {
  archive.section("step controller", next_step, last_step, forcing_time, started_at, jumped_at, order, history);
  require_sound(order >= 1 && order <= highest_bdf_order && history >= 0 && history <= most_levels);
}

double StepController::rounded_down(double dt) const {
  return settings_.max_step * std::exp2(std::min(std::floor(8 * std::log2(dt / settings_.max_step) + 1e-6), 0.0) / 8);
}

double StepController::shortest_step(double t) const {
  return std::max(settings_.shortest_step, clock_resolution * t);
}

double StepController::next_on_grid(double t, double end) const {
  // Rounded, so that rows carry the times that users expect, and `t < 0.3` turns false on time.
  const double next = rounded((std::floor(t / settings_.step + 1e-6) + 1) * settings_.step, 15);
  return next > end - 1e-6 * settings_.step ? end : next;
}

/// After a failure, equal shorter steps lead back to the grid.
double StepController::constant_end(double t, double end) const {
  const double to = next_on_grid(t, end);
  const double part = memory_.next_step;
  return part > 0 && part < 0.999 * (to - t) ? t + (to - t) / std::ceil((to - t) / part - 1e-4) : to;
}

/// The last two steps share what is left, so that none is a sliver.
double StepController::adaptive_end(double t, double end) const {
  double dt = memory_.next_step;
  if (dt == 0 && t == 0) dt = settings_.step;
  if (dt == 0) {
    const double for_steady_change = safety * first_change * settings_.tolerance * settings_.transient;
    dt = rounded_down(std::max(for_steady_change, 2 * shortest_step(t)));
  }
  return 1.001 * dt >= end - t ? end : t + std::min(dt, (end - t) / 2);
}

Step StepController::propose(double t, double end) const {
  Step step{.from = t, .first = memory_.forcing_time, .history = memory_.history};
  step.end_at(std::min(is_adaptive() ? adaptive_end(t, end) : constant_end(t, end), event_));
  step.transient_end = (step.is_first() ? t : memory_.started_at) + settings_.transient;
  step.can_shorten = !is_too_short(step.dt() / 4, t);
  if (is_adaptive()) {
    step.order = std::clamp(step.history, 1, memory_.order);  // one more level tells the error
  } else {
    step.is_part = memory_.next_step > 0;
    // After a sliver, as before an event, the last two levels tell nothing of the slope.
    if (step.dt() < most_shrinking * memory_.last_step)
      step.order = std::min(step.history + 1, settings_.highest_order);
  }
  return step;
}

/// A stiff part's answer to a jump can be over before the clock's last digit changes. It only has to be survived.
bool StepController::follows_jump_closely(const Step& step) const {
  return memory_.jumped_at > 0 && is_too_short((step.to - memory_.jumped_at) / 1000, step.from);
}

bool StepController::allows(const Step& step, const StepReport& report) const {
  if (report.event < step.to) return false;
  return !is_adaptive() || report.error(step.order) <= report.allowance ||
         (follows_jump_closely(step) && is_too_short(step.dt() / most_shrinking, step.from));
}

bool StepController::judge(const Step& step, std::span<const StepReport> reports) {
  for (const StepReport& report : reports) {
    if (report.event >= step.to) continue;
    event_ = report.event;
    if (report.needs_restart) memory_.history = 0;
    return false;
  }
  const bool is_accepted = std::ranges::all_of(reports, [&](const StepReport& report) { return allows(step, report); });
  if (is_adaptive()) {
    choose_next(step, reports, is_accepted);
  } else {
    memory_.next_step = 2 * memory_.next_step < settings_.step ? 2 * memory_.next_step : 0;
  }
  if (!is_accepted) count_rejection(step);
  return is_accepted;
}

/// Goes on with the order, out of this one and its neighbours, that allows the longest step.
void StepController::choose_next(const Step& step, std::span<const StepReport> reports, bool is_accepted) {
  const int highest = std::min({step.order + (is_accepted ? 1 : 0), step.history, settings_.highest_order});
  // Noise grows with the order, so it would pass for a reason to lower that.
  const bool is_noisy = std::ranges::any_of(reports, [](const StepReport& report) { return report.allowance > 1; });
  const int lowest = std::max(step.order - (is_accepted && is_noisy ? 0 : 1), 1);
  std::pair<double, double> best{0, -infinity};  // the factor of the step, and then the lack of error
  for (int order = std::min(lowest, highest); order <= highest; ++order) {
    std::pair choice(std::min(stable_growth[order], settings_.max_step / step.dt()), 0.0);
    for (const StepReport& report : reports) {
      if (report.errors.empty()) continue;
      choice = {std::min(choice.first, step_factor(report, order)), std::min(choice.second, -report.error(order))};
    }
    if (choice < best) continue;
    best = choice;
    memory_.order = std::max(order, 1);
  }
  // A first step has no history to spoil, so it may shrink at once.
  const double least = step.is_first() ? 0.01 : 1 / most_shrinking;
  memory_.next_step = rounded_down(step.dt() * std::clamp(best.first, least, is_accepted ? infinity : safety));
  for (const StepReport& report : reports)
    memory_.next_step = std::min(memory_.next_step, rounded_down(report.longest_step));
  if (follows_jump_closely(step)) memory_.next_step = std::max(memory_.next_step, 2 * shortest_step(step.to));
}

void StepController::shorten(const Step& step) {
  memory_.next_step = is_adaptive() ? rounded_down(step.dt() / 4) : step.dt() / 2;
  if (is_adaptive()) count_rejection(step);
}

/// An error that does not fall with the step is a jump that has gone unseen.
void StepController::count_rejection(const Step& step) {
  if (rejections_++ == 0) first_rejected_ = step.dt();
  const bool is_nearly_there = memory_.next_step > step.dt() / 2;
  if (rejections_ >= rejections_before_restart && step.dt() < first_rejected_ / shrinking_before_restart &&
      !is_nearly_there)
    memory_.history = 0;
}

void StepController::commit(const Step& step) {
  if (step.is_first()) memory_.started_at = step.from;
  memory_.history = std::min(step.history + 1, most_levels);
  memory_.last_step = step.dt();
  memory_.forcing_time = step.next_first;
  event_ = infinity;
  rejections_ = 0;
  if (step.ends_at_jump()) restart(step.to);
}

void StepController::restart(double t) {
  memory_.next_step = 0;
  memory_.history = 0;
  memory_.jumped_at = t;
}

}  // namespace rodfsi
