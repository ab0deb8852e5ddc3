#include "geometry/periodic/strip.h"
#include <algorithm>

namespace rodfsi {
namespace {

constexpr double smooth_joint = 2 * degree;

Vec2 period_of(const Strip::Lap& lap) {
  return lap.back().points.back() - lap.front().points.front();
}

double length_of_lap(const Strip::Lap& lap) {
  double length = 0;
  for (const Side& side : lap) {
    for (int k = 1; k < length_of(side.points); ++k) length += (side.points[k] - side.points[k - 1]).norm();
  }
  return length;
}

}  // namespace

void append_side(std::vector<Side>& sides, Side side, const Vec2& shift) {
  for (Vec2& point : side.points) point += shift;
  if (!sides.empty()) {
    std::vector<Vec2>& before = sides.back().points;
    side.points.front() = before.back();
    const double turn = angle_between(before.back() - before[before.size() - 2], side.points[1] - side.points[0]);
    if (sides.back().boundary == side.boundary && std::abs(turn) < smooth_joint) {
      before.insert(before.end(), side.points.begin() + 1, side.points.end());
      return;
    }
  }
  sides.push_back(std::move(side));
}

Strip::Strip(std::array<Lap, 2> laps, const std::array<int, 2>& ends)
    : laps_(std::move(laps)), ends_(ends), loop_(unrolled(3)) {
  const double first = length_of_lap(laps_[0]);
  const double second = length_of_lap(laps_[1]);
  const double closing = loop_.segment(length_of(loop_.points()) - 1).length();
  walls_ = {
      {{first, first, period_of(laps_[0])}, {loop_.length() - closing - 2 * second, second, period_of(laps_[1])}}};
}

Loop Strip::unrolled(int periods) const {
  std::array<std::vector<Side>, 2> walls;
  for (const int k : {0, 1}) {
    for (int lap = -(periods / 2); lap <= periods / 2; ++lap) {
      for (const Side& side : laps_[k]) append_side(walls[k], side, lap * period_of(laps_[k]));
    }
  }
  std::vector<Side> sides;
  for (const int k : {0, 1}) {
    sides.insert(sides.end(), walls[k].begin(), walls[k].end());
    sides.push_back({ends_[k], {walls[k].back().points.back(), walls[1 - k].front().points.front()}});
  }
  return {sides, Loop::Fluid::inside};
}

std::optional<Strip> Strip::rolled_up(const Loop& changed, const std::function<bool(int)>& is_plain) const {
  constexpr int tries = 256;
  std::array<Lap, 2> laps;
  for (const int k : {0, 1}) {
    const Stretch& wall = walls_[k];
    const double margin = 1e-4 * wall.length;
    for (int n = 0; n < tries && laps[k].empty(); ++n) {
      // As close to the old start as can be.
      const int steps = n % 2 == 0 ? n / 2 : -(n + 1) / 2;
      const Vec2 start = loop_.at(wall.from + wall.length * steps / tries);
      const Loop::Nearest from = changed.nearest(start);
      const auto is_plain_at = [&](double arc) { return is_plain(changed.boundary_of(changed.segment_at(arc))); };
      if (from.distance > 1e-5 * margin || !is_plain_at(from.arc - margin) || !is_plain_at(from.arc + margin)) continue;
      laps[k] = changed.stretch(from.arc, changed.nearest(start + wall.period).arc);
      for (Side& side : laps[k])
        side.points.erase(std::unique(side.points.begin(), side.points.end()), side.points.end());
      laps[k].back().points.back() = laps[k].front().points.front() + wall.period;
    }
    if (laps[k].empty()) return std::nullopt;
  }
  return Strip(std::move(laps), ends_);
}

}  // namespace rodfsi
