#pragma once

#include <map>
#include <string>
#include <vector>

namespace rodfsi {

/// A geometry script without its comments and its commands to mesh.
struct GeoScript {
  std::string text;  ///< with the same line numbers
  bool names_other_files = false;
  std::map<std::string, std::string> strings;  ///< what each stand-in string replaced

  void restore_names(std::vector<std::string>& names) const;
};

enum class Commands { any, harmless };

/// With Commands::harmless, for where there is no sandbox, it throws an InputError for any word that could run a
/// program or touch another file.
[[nodiscard]] GeoScript prepare_script(const std::string& text, const std::string& file_name, Commands commands);

}  // namespace rodfsi
