#include "study/accuracy/window_error.h"

#include <fmt/format.h>

namespace rodfsi {
namespace {

/// A drift that shows no sign of ending counts for so many more of its changes.
constexpr double most_changes_to_come = 8;

/// From one window to the one before; 0 if either lacks the value.
double change(const std::string& name, const NearbyValues& run, int later) {
  if (later + 1 >= length_of(run.values)) return 0;
  const Values& a = run.values[later];
  const Values& b = run.values[later + 1];
  return a.contains(name) && b.contains(name) ? a.at(name) - b.at(name) : 0;
}

}  // namespace

NearbyValues nearby_values(const Path& folder, const Case& simulated, const RunSpan& span, const Values& own) {
  const Vec2& window = span.window;
  const double length = window.y() - window.x();
  const int periods = span.whole_periods();
  NearbyValues nearby{.are_halves = periods != 1};
  const auto add = [&](double to, double part) {
    nearby.values.push_back(values_over(folder, simulated, {span.end, {to - part, to}, span.period, length / part}));
  };
  if (nearby.are_halves) {
    const double part = periods > 0 ? std::floor(periods / 2.0) * span.period : length / 2;
    add(window.y(), part);
    add(window.x() + part, part);
    if (const double earlier = window.x() + 2 * part - length; earlier > 1.01 * part) add(earlier, part);
  } else if (const double shift = std::min(length, window.x()) / 4; shift > length / 50) {
    nearby.values.push_back(own);
    for (const int k : {1, 2}) add(window.y() - k * shift, length);
  }
  return nearby;
}

double window_error(const std::string& name, double value, const NearbyValues& run, const NearbyValues* companion) {
  if (run.values.empty() || !run.values.front().contains(name)) return 0;
  const auto significant = [&](int later) {
    const double own = change(name, run, later);
    const double noise = companion != nullptr ? std::abs(own - change(name, *companion, later)) : 0;
    return std::copysign(std::max(std::abs(own) - noise, 0.0), own);
  };
  const double last = significant(0);
  const double before = significant(1);
  if (last == 0) return 0;
  // Changes that shrink alike add up to a geometric series.
  const double ratio = before != 0 ? last / before : 0;
  const double to_come = ratio <= 0 ? 0 : std::min(ratio / std::max(1 - ratio, 0.01), most_changes_to_come);
  if (!run.are_halves) return std::abs(last) * std::max(1.0, 1.5 * to_come);
  const double from_latest = std::min(std::abs(value - run.values.front().at(name)), std::abs(last));
  return std::max(from_latest, std::abs(last) / 2) + std::abs(last) * to_come;
}

std::string window_remedy(const Case& simulated, const RunSpan& span) {
  if (simulated.model.time.until != Until::end) return "raise 'time.end', or give 'output.average'";
  return fmt::format("raise 'time.end', use 'time.until: {}periodic', or give 'output.average'",
                     span.period > 0 ? "" : "steady' or '");
}

}  // namespace rodfsi
