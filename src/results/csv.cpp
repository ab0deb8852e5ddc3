#include "results/csv.h"

#include <charconv>

namespace rodfsi {
namespace {

bool is_number(std::string_view text) {
  double value = 0;
  return std::from_chars(text.data(), text.data() + text.size(), value).ptr == text.data() + text.size();
}

}  // namespace

std::string csv_field(std::string_view text) {
  std::string field(text);
  if (text.find_first_of("=+-@") == 0 && !is_number(text)) field = '\'' + field;
  if (text.find_first_of(",\"\r\n") == std::string_view::npos) return field;
  std::string quoted = "\"";
  for (const char c : field) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

std::vector<std::string> csv_texts(std::string_view line) {
  std::vector<std::string> fields(1);
  bool in_quotes = false;
  for (std::size_t k = 0; k < line.size(); ++k) {
    if (line[k] == '"') {
      in_quotes = !in_quotes;
      if (in_quotes && k > 0 && line[k - 1] == '"') fields.back() += '"';
    } else if (line[k] == ',' && !in_quotes) {
      fields.emplace_back();
    } else {
      fields.back() += line[k];
    }
  }
  for (std::string& field : fields) {
    if (field.starts_with('\'') && field.find_first_of("=+-@") == 1) field = field.substr(1);
  }
  return fields;
}

}  // namespace rodfsi
