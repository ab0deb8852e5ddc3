#pragma once

#include <string>

#include "case/keys.h"

namespace rodfsi {

/// Applies KEY=VALUE to a case. The key is dotted, and finds list items by name or by index; the value is YAML, and
/// `null` removes the key.
void apply_override(Node& root, const std::string& assignment, const KeyInfo& keys, Problems& problems);

}  // namespace rodfsi
