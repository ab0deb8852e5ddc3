#pragma once

#include <optional>

#include "core/types.h"

namespace rodfsi {

/// 1, cos, sin, cos 2, sin 2, ... of a phase in periods.
[[nodiscard]] Vector harmonics_at(double phase, int harmonics);

/// Shapes over time, as a few angles in each row.
struct Rhythm {
  Vector times;
  Eigen::MatrixXd shapes;

  /// Nothing if they do not beat. It may be somewhat longer than the times span.
  [[nodiscard]] std::optional<double> find_period() const;

  /// How badly the best Fourier series in these phases fits, for its number of terms: about the logarithm of its
  /// squared error.
  [[nodiscard]] double badness(const Vector& phases) const;

  /// Of each row, in periods. They follow a beat whose pace wanders.
  [[nodiscard]] Vector phases(double period) const;

 private:
  [[nodiscard]] double strongest_frequency() const;
  [[nodiscard]] double best_frequency_near(double frequency) const;
  [[nodiscard]] double span() const { return times[times.size() - 1] - times[0]; }
};

}  // namespace rodfsi
