#pragma once

#include <string>

#include "input/keys.h"

namespace rodfsi {

/// The JSON Schema of a file with these keys, for editors.
[[nodiscard]] std::string json_schema(const KeyInfo& root, const std::string& title);

/// A heading and a table in Markdown for each key of the top level.
[[nodiscard]] std::string key_tables(const KeyInfo& root);

}  // namespace rodfsi
