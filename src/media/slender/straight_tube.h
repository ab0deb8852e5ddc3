#pragma once

#include "media/slender/parts.h"

namespace rodfsi {

/// The exact mobility between two stretches of one straight tube, times 8 pi mu. The second lies `shift` further on.
[[nodiscard]] Eigen::MatrixXd straight_mobility(const Part& at, const Part& from, double shift);

}  // namespace rodfsi
