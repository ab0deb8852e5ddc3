#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rodfsi {

/// Users' text as one CSV field. Text that a spreadsheet would take for a formula gets an apostrophe in front.
[[nodiscard]] std::string csv_field(std::string_view text);

/// The fields of one line, without their quotes and that apostrophe.
[[nodiscard]] std::vector<std::string> csv_texts(std::string_view line);

}  // namespace rodfsi
