#pragma once

#include <map>
#include <stdexcept>
#include <string>
#include <string_view>

#include "core/function.h"

namespace rodfsi {

/// A value that is wrong. The message says how and gives the remedy; the reader adds where.
class BadValue : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

using Constants = std::map<std::string, double, std::less<>>;

struct Expression {
  Function::Formula formula;  ///< empty if it uses no variable; it may return NaN
  double constant = 0;
  bool uses_time = false;
  Constants constants_used;
  std::vector<Function::Formula> timings;  ///< see Function
};

/// `variables` holds the letters that it may use, out of s, t, x and y. Throws a BadValue.
[[nodiscard]] Expression compile_expression(std::string text, std::string_view variables, const Constants& constants);

/// Whether a parameter may have this name.
[[nodiscard]] bool is_free_name(std::string_view name);

}  // namespace rodfsi
