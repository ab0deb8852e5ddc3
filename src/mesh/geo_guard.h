#pragma once

#include <map>
#include <string>

namespace rodfsi {

/// A geometry script that can only describe geometry.
struct GuardedGeo {
  std::string text;                            ///< with the same line numbers
  std::map<std::string, std::string> strings;  ///< what each stand-in string replaced
};

/// Throws an InputError for a script that would run programs, or read or write other files.
[[nodiscard]] GuardedGeo guard_geo(const std::string& text, const std::string& file_name);

}  // namespace rodfsi
