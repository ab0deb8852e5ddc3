#pragma once

#include <array>
#include <optional>

#include <functional>
#include "geometry/plane/loop.h"

namespace rodfsi {

/// The two endless walls of a domain that repeats in one direction.
class Strip {
 public:
  /// One period of a wall, with the fluid on its left. It ends a period from where it starts.
  using Lap = std::vector<Side>;

  /// The loops are closed by straight sides of these boundaries: after the first wall, and after the second.
  Strip(std::array<Lap, 2> laps, const std::array<int, 2>& ends);

  /// The loop round so many periods, an odd number, with the given laps in the middle.
  [[nodiscard]] Loop unrolled(int periods) const;
  /// Three periods. What stands on the middle lap sees whole walls around it.
  [[nodiscard]] const Loop& loop() const { return loop_; }

  /// Where the middle lap of a wall is on that loop.
  struct Stretch {
    double from;
    double length;
    Vec2 period;

    /// How many laps an arc length is past this one.
    [[nodiscard]] double laps_to(double arc) const { return std::floor((arc - from) / length); }
  };
  [[nodiscard]] const Stretch& wall(int k) const { return walls_[k]; }
  [[nodiscard]] int wall_at(double arc) const { return arc > walls_[1].from - 1.001 * walls_[1].length ? 1 : 0; }

  /// The strip whose walls are those of an unrolled loop that has been changed alike in each period. Its laps start
  /// on a side that is `is_plain`; there is none if a wall has no such side.
  [[nodiscard]] std::optional<Strip> rolled_up(const Loop& changed, const std::function<bool(int)>& is_plain) const;

 private:
  std::array<Lap, 2> laps_;
  std::array<int, 2> ends_;
  Loop loop_;
  std::array<Stretch, 2> walls_;
};

/// Adds a side that goes on from the last. Where one boundary goes on smoothly, the two become one.
void append_side(std::vector<Side>& sides, Side side, const Vec2& shift);

}  // namespace rodfsi
