#include "study/optimize/step_budget.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/limits.h"

namespace rodfsi {
namespace {

constexpr int least_budget = 2000;
constexpr double over_usual = 10;
constexpr double over_best = 4;

bool has_ended(const Summary& run) {
  return run.status == Status::completed || (run.status == Status::failed && !run.can_retry);
}

int at_least(int steps, double wanted) {
  return static_cast<int>(std::max<double>(steps, std::min(wanted, limits::steps + 1.0)));
}

}  // namespace

StepBudget::StepBudget(int given)
    : steps_(given > 0 ? given : least_budget), is_given_(given > 0), is_settled_(is_given_) {}

bool StepBudget::revise(const std::vector<Summary>& runs) {
  if (is_settled_) return false;
  // What an earlier start has got beyond the budget must not count yet.
  std::vector<int> completed;
  int unended = 0;
  for (const Summary& run : runs) {
    if (run.steps > steps_ || (run.steps == steps_ && !has_ended(run))) {
      ++unended;
    } else if (run.status == Status::completed) {
      completed.push_back(run.steps);
    }
  }
  std::sort(completed.begin(), completed.end());
  is_settled_ = unended < length_of(completed);
  if (!is_settled_ && unended == 0) return false;
  const int before = steps_;
  steps_ = at_least(steps_, is_settled_ ? over_usual * completed[completed.size() / 2] : over_best * steps_);
  return steps_ > before;
}

void StepBudget::note_best(const Summary& run) {
  if (!is_given_) steps_ = at_least(steps_, over_best * run.steps);
}

bool StepBudget::lets_go_on(const Summary& run) const {
  return !has_ended(run) && run.steps < steps_;
}

std::optional<std::string> StepBudget::cut_off(const Summary& run) const {
  if (has_ended(run) || run.steps < steps_) return std::nullopt;
  return fmt::format("it was cut off at t = {:.4g} after {} steps{}; if that is too soon, give a larger 'max_steps'",
                     run.time, run.steps, is_given_ ? "" : ", far more than the other runs take");
}

}  // namespace rodfsi
