#include "stepping/variables/switches.h"

#include <algorithm>

namespace rodfsi {

template <>
struct Fields<Switches::Record> {
  static auto of(auto& v) { return std::tie(v.held, v.time, v.step, v.quick_turns); }
};

template <>
struct Fields<Switches::Change> {
  static auto of(auto& v) { return std::tie(v.slot, v.value); }
};

namespace {

/// Of a step: how late a switch may come.
constexpr double switch_lateness = 1e-5;
constexpr int looks_in_step = 4;
constexpr int tries_before_halving = 4;

constexpr int turns_of_chatter = 25;
constexpr int steps_of_quick_turn = 16;

}  // namespace

Switches::Switches(std::vector<Switch> all, const std::vector<Variable>& variables, double longest_step)
    : all_(std::move(all)), variables_(&variables), longest_step_(longest_step), records_(all_.size()) {}

void Switches::serialize(Archive& archive, Eigen::Index inner_values) {
  if (all_.empty()) return;
  archive.section("switches", records_, due_);
  const auto fits = [&](const Change& change) { return change.slot >= 0 && change.slot < inner_values; };
  require_sound(records_.size() == all_.size() && std::all_of(due_.begin(), due_.end(), fits));
}

std::optional<double> Switches::earlier_end(const InnerPath& path, const Span& span, double last_step,
                                            int tries) const {
  const double lateness = switch_lateness * std::max({span.dt(), last_step, 1e-4 * longest_step_}) + 1e-13 * span.to;
  if (all_.empty() || span.dt() <= lateness) return std::nullopt;
  const auto has_turned = [&](double t) {
    const Vector values = path.values_at(t);
    const Vector rates = path.rates_at(t);
    for (int k = 0; k < length_of(all_); ++k) {
      if (!records_[k].held && all_[k].holds({t, values, rates})) return true;
    }
    return false;
  };
  // A condition may also come and go within the step.
  for (int look = 1; look <= looks_in_step; ++look) {
    double before = span.from + span.dt() * (look - 1) / looks_in_step;
    double after = std::min(span.from + span.dt() * look / looks_in_step, span.to - lateness);
    if (!has_turned(after)) continue;
    for (int k = 0; k < 30; ++k) (has_turned((before + after) / 2) ? after : before) = (before + after) / 2;
    if (tries >= tries_before_halving) after = std::min(after, span.from + span.dt() / 2);
    return std::max(after + lateness / 100, span.from + lateness / 2);
  }
  return std::nullopt;
}

void Switches::note(const InnerState& state, int steps) {
  for (int k = 0; k < length_of(all_); ++k) {
    const bool holds = all_[k].holds(state);
    if (std::exchange(records_[k].held, holds) || !holds) continue;
    watch_for_chatter(k, state.t, steps);
    const double value = all_[k].value(state);
    if (value != state.values[all_[k].slot]) due_.push_back({all_[k].slot, value});
  }
}

void Switches::watch_for_chatter(int index, double t, int steps) {
  Record& record = records_[index];
  const double pause = t - std::exchange(record.time, t);
  const bool took_few_steps = steps - std::exchange(record.step, steps) <= steps_of_quick_turn;
  const bool is_quick = pause < 4e-5 * t || (took_few_steps && pause < longest_step_ / 200);
  record.quick_turns = is_quick ? record.quick_turns + 1 : 0;
  if (record.quick_turns < turns_of_chatter) return;
  const auto variable = std::find_if(variables_->rbegin(), variables_->rend(),
                                     [&](const Variable& one) { return one.first <= all_[index].slot; });
  throw Failure("a switch of " + variable->title + " chatters: it turns again and again with next to no time between",
                "set its thresholds apart, or give it a smooth 'rate' in place of 'set'");
}

bool Switches::switch_over(Vector& inner) {
  for (const auto& [slot, value] : due_) inner[slot] = value;
  return !std::exchange(due_, {}).empty();
}

}  // namespace rodfsi
