#pragma once

#include <array>
#include <complex>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/bounds.h"

/// What a curve comes to over a window. Each takes it step by step.
namespace rodfsi {

/// Within one step. It is NaN where it has no value.
using Curve = std::function<double(double t)>;

[[nodiscard]] double integrate(const Curve& curve, double from, double to);

/// The sums and the extremes over one stretch of time.
class Statistics {
 public:
  Statistics(double from, double to) : from_(from), to_(to) {}
  void add_step(const Curve& curve, double from, double to);

  [[nodiscard]] double length() const { return to_ - from_; }
  [[nodiscard]] double mean() const { return integral / length(); }
  [[nodiscard]] double rms() const { return std::sqrt(integral_of_square / length()); }
  [[nodiscard]] double amplitude() const { return (highest - lowest) / 2; }

  std::optional<double> first;
  double last = 0;
  double integral = 0;
  double integral_of_square = 0;
  double lowest = infinity;
  double highest = -infinity;
  std::optional<double> gap;  ///< the first time at which it has no value

 private:
  double from_;
  double to_;
};

/// The times at which a curve rises through its mean. One counts only if the curve comes from well below and goes on
/// to well above, so that ripples do not. A cycle may have several, which differ in their spacing or their peaks.
class Cycles {
 public:
  Cycles(const Statistics& survey, Vec2 window);
  void add_step(const Curve& curve, double from, double to);

  struct Whole {
    int count;
    double from;
    double to;
    bool is_even;
  };

  /// Those in the window. If that has only one crossing, as a single period does, the one before it counts too.
  [[nodiscard]] std::optional<Whole> whole() const;

 private:
  struct Rise {
    double t;
    double lowest;   ///< since the one before
    double highest;  ///< likewise
  };

  [[nodiscard]] int rises_per_cycle(std::span<const Rise> rises, int in_window) const;

  double level_;
  double below_;
  double above_;
  Vec2 window_;
  bool was_below_ = false;
  std::optional<double> rise_;
  Range since_rise_;
  std::vector<Rise> rises_;
};

/// The part of a curve that goes once round in each of some whole cycles.
class Harmonic {
 public:
  explicit Harmonic(const Cycles::Whole& cycles) : cycles_(cycles) {}
  void add_step(const Curve& curve, double from, double to);

  /// Its size is the amplitude, and its angle grows with a delay.
  [[nodiscard]] std::complex<double> value() const { return 2.0 * sum_ / (cycles_.to - cycles_.from); }

 private:
  Cycles::Whole cycles_;
  std::complex<double> sum_;
};

}  // namespace rodfsi
