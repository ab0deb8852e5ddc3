#pragma once

#include <string>

#include "case/node.h"

namespace rodfsi {

/// Applies KEY=VALUE to a case. The key is dotted, and finds list items by name or by index; the value is YAML, and
/// `null` removes the key.
void apply_override(Node& root, const std::string& assignment, Problems& problems);

}  // namespace rodfsi
