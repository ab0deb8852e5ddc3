#pragma once

#include "study/accuracy/assessment.h"

namespace rodfsi {

/// Gives the summary of a run that stands its error bars, and replaces the warnings that depend on the results. A value
/// that is still smaller than its numerical error is taken out.
void add_error_bars(const Case& simulated, const Assessment& assessment, Summary& summary);

}  // namespace rodfsi
