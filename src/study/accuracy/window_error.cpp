#include "study/accuracy/window_error.h"

#include <fmt/format.h>

namespace rodfsi {
namespace {

/// From one window to another, where -1 is the run's own; 0 if either lacks the value.
double change(const std::string& name, const NearbyValues& run, int from, int to) {
  if (run.values.empty()) return 0;
  const Values& a = to < 0 ? run.own : run.values[to];
  const Values& b = from < 0 ? run.own : run.values[from];
  return a.contains(name) && b.contains(name) ? a.at(name) - b.at(name) : 0;
}

}  // namespace

NearbyValues nearby_values(const Path& folder, const Case& simulated, const RunSpan& span, const Values& own) {
  const Vec2& window = span.window;
  const double length = window.y() - window.x();
  const int periods = span.whole_periods();
  NearbyValues nearby{.own = own, .are_parts = periods != 1};
  const auto add = [&](double to, double part) {
    nearby.values.push_back(values_over(folder, simulated, {span.end, {to - part, to}, span.period, length / part}));
  };
  if (nearby.are_parts) {
    const double part = periods > 0 ? std::floor(periods / 2.0) * span.period : length / 2;
    for (const int k : {0, 1, 2}) add(window.y() - k * (length - part) / 2, part);
    nearby.most_to_come = 2 * length / (length - part);
  } else if (const double shift =
                 std::max(std::min(length, window.x()) / 4, length * std::floor(window.x() / length / 8));
             shift > length / 50) {
    nearby.values.push_back(own);
    for (const int k : {1, 2}) add(window.y() - k * shift, length);
  }
  return nearby;
}

double window_error(const std::string& name, const NearbyValues& run, const NearbyValues* companion) {
  const auto significant = [&](int from, int to) {
    const double own = change(name, run, from, to);
    const double noise = companion != nullptr ? std::abs(own - change(name, *companion, from, to)) : 0;
    return std::copysign(std::max(std::abs(own) - noise, 0.0), own);
  };
  const double last = significant(1, 0);
  const double before = significant(2, 1);
  // Changes that shrink alike add up to a geometric series.
  const double ratio = before != 0 ? last / before : 0;
  const double to_come = ratio <= 0 ? 0 : std::min(ratio / std::max(1 - ratio, 0.01), run.most_to_come);
  if (!run.are_parts) return std::abs(last) * std::max(1.0, 1.5 * to_come);
  double scatter = 0;
  for (const int part : {0, 1, 2}) scatter = std::max(scatter, std::abs(significant(-1, part)));
  return scatter + std::abs(last) * to_come;
}

std::string window_remedy(const Case& simulated, const RunSpan& span) {
  if (simulated.model.time.until != Until::end) return "raise 'time.end', or give 'output.average'";
  return fmt::format("raise 'time.end', use 'time.until: {}periodic', or give 'output.average'",
                     span.period > 0 ? "" : "steady' or '");
}

}  // namespace rodfsi
