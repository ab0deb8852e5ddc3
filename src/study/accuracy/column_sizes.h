#pragma once

#include "results/answers/answers.h"

namespace rodfsi {

/// How much each column of a history varies, and at least what the run's motion gives one of its kind. So a column that
/// is zero by symmetry has a size too.
[[nodiscard]] ColumnSizes read_column_sizes(const Path& history, const Case& simulated);

}  // namespace rodfsi
