#pragma once

#include <string>

#include "input/node.h"

namespace rodfsi {

/// Parses decoded text, which comes from `option` if that is not empty. A mistake that leaves the rest readable is
/// added to the problems; any other throws.
[[nodiscard]] Node parse_yaml(const std::string& text, Problems& problems, const std::string& option = "");

[[nodiscard]] std::string to_yaml(const Node& node);

/// On one line.
[[nodiscard]] std::string to_flow_yaml(const Node& node);

}  // namespace rodfsi
