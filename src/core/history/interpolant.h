#pragma once

#include <array>
#include <span>

namespace rodfsi {

/// A polynomial for the step from sample `first` to the next. It takes in neighbours one by one, from the smoother
/// side, while they add less and less, so it reaches across no kink or jump. A sample that does not exist is NaN.
class Interpolant {
 public:
  static constexpr int most_samples = 6;

  Interpolant() = default;
  Interpolant(std::span<const double> times, std::span<const double> values, int first);

  [[nodiscard]] double operator()(double t) const;
  [[nodiscard]] double slope(double t) const;

 private:
  // Newton's form.
  int count_ = 1;
  std::array<double, most_samples> times_{};
  std::array<double, most_samples> differences_{};
};

/// Whether a rate jumps in the step from sample `first` to the next: it changes far faster than it does that way in
/// the steps beside. Steps end on the forcing's jumps, so the whole step then belongs to the later side.
[[nodiscard]] bool jumps_in_step(std::span<const double> times, std::span<const double> values, int first);

}  // namespace rodfsi
