#pragma once

#include <string>

namespace rodfsi {

/// The JSON Schema of a case, for editors.
[[nodiscard]] std::string case_schema();

/// The manual's page on the case keys, in Markdown.
[[nodiscard]] std::string case_manual();

}  // namespace rodfsi
