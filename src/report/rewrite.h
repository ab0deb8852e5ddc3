#pragma once

#include "core/system/files.h"

namespace rodfsi {

/// Writes the report of a run or a sweep again, and returns its path. Throws an InputError if the folder holds neither.
Path rewrite_report(const Path& folder);

}  // namespace rodfsi
