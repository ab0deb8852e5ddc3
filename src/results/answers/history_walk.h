#pragma once

#include <functional>

#include "core/history/curves.h"
#include "core/system/files.h"

namespace rodfsi {

/// Reads a history once, and calls visit(row) for each step, from that row of the curves to the next. They then hold
/// the rows around it, and in the end the last row.
void walk_history(const Path& history, Curves& curves, const std::function<void(int row)>& visit);

}  // namespace rodfsi
