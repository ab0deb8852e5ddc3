#pragma once

#include <string>
#include <vector>

#include "case/case.h"

namespace rodfsi {

using Overrides = std::vector<std::string>;

/// What a result's error comes from, and a setting can lessen.
enum class Source { mesh, step, rod };

[[nodiscard]] const char* to_string(Source source);
[[nodiscard]] std::vector<Source> sources_of(const Case& simulated);

/// The settings with the cells, the steps or the elements divided by a factor.
[[nodiscard]] Overrides refined(const Case& base, Source source, double factor);

/// The power of that factor by which the error falls. It is on the low side, so that a bar is on the high one.
[[nodiscard]] double assumed_order(const Model& model, Source source);

/// The case that a result folder holds, with other settings. It reads the folder's copies of the case's files.
[[nodiscard]] Case variant_of(const Case& base, const Path& folder, const Overrides& changes);
/// The same with the text apart, as a worker gets it.
[[nodiscard]] Case variant_of(const Case& base, const std::string& text, const Path& folder, const Overrides& changes);

}  // namespace rodfsi
