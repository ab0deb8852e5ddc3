#pragma once

#include <vector>

namespace rodfsi {

struct ErrorEstimate {
  double error = 0;  ///< of the first value: that value less the limit
  bool converges = true;
};

/// Richardson's estimate from three or more values, each with half the spacing of the one before. Changes below
/// `noise` say nothing about the order. A sequence that does not converge gets its largest change as a lower bound.
[[nodiscard]] ErrorEstimate estimate_error(const std::vector<double>& values, double noise);

}  // namespace rodfsi
