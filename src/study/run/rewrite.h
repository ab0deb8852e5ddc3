#pragma once

#include <optional>
#include <string>
#include <vector>

#include "results/summary.h"

/// Work on a result folder that runs nothing.
namespace rodfsi {

/// A key of the case that a folder holds, as YAML on one line; empty if it has none.
[[nodiscard]] std::string stored_value(const Path& folder, const char* section, const char* key = nullptr);
[[nodiscard]] std::string value_in(const Node& root, const char* section, const char* key = nullptr);

/// Writes the run's report again. A completed run first gets the results that its case.yaml asks for, after the
/// overrides, which then stay in that file. They may change `output.results` and `output.average` only.
Summary rewrite_run(const Path& folder, const std::vector<std::string>& overrides);

}  // namespace rodfsi
