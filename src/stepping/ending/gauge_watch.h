#pragma once

#include <vector>

#include "coupling/component.h"

namespace rodfsi {

/// Tells when what the flow carries has settled, from the change that is still to come.
class GaugeWatch {
 public:
  GaugeWatch(double tolerance, double end) : tolerance_(tolerance), end_(end) {}

  /// After each step.
  void note(double t, const std::vector<Component*>& components);

  [[nodiscard]] bool is_steady() const;
  [[nodiscard]] bool repeats(double period) const;

  void serialize(Archive& archive);

 private:
  [[nodiscard]] bool stays(const Vector& earlier, double lag, const Vector& earliest, double lag_before) const;

  double tolerance_;
  double end_;
  std::vector<double> times_;  ///< the later half of the run, oldest first
  std::vector<Vector> values_;
  Vector scales_;
};

}  // namespace rodfsi
