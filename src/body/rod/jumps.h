#pragma once

#include <cmath>
#include <optional>

namespace rodfsi {

/// An interval, with a function's values at its ends.
struct Bracket {
  double from;
  double to;
  double before;
  double after;

  [[nodiscard]] double middle() const { return (from + to) / 2; }
  [[nodiscard]] double height() const { return std::abs(after - before); }
};

/// Follows the half in which f changes more, down to `width`. Only a jump stays higher than `least` to the last.
template <class Along>
[[nodiscard]] std::optional<Bracket> find_jump(const Along& f, Bracket bracket, double least, double width) {
  while (bracket.height() > least) {
    if (bracket.to - bracket.from <= width) return bracket;
    const double middle = bracket.middle();
    const double value = f(middle);
    const bool in_first_half = std::abs(value - bracket.before) >= std::abs(bracket.after - value);
    (in_first_half ? bracket.to : bracket.from) = middle;
    (in_first_half ? bracket.after : bracket.before) = value;
  }
  return std::nullopt;
}

}  // namespace rodfsi
