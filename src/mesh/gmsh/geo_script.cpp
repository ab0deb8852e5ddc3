#include "mesh/gmsh/geo_script.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <string_view>

#include "core/errors.h"

namespace rodfsi {
namespace {

struct Refusal {
  std::string_view word;
  std::string_view reason;
};

constexpr std::string_view runs = "can run shell commands";
constexpr std::string_view reads = "reads another file, which could run shell commands";
constexpr std::string_view writes = "can change files";
constexpr std::string_view controls = "controls Gmsh itself";

// Matched anywhere, even inside a longer name, because Gmsh can resume in the middle of one after a skipped block.
constexpr std::array<Refusal, 27> refusals{{{"NonBlockingSystemCall", runs},
                                            {"SystemCall", runs},
                                            {"System", runs},
                                            {"OnelabRun", runs},
                                            {"ExternalProcess", runs},
                                            {"CommandLine", runs},
                                            {"Plugin", runs},
                                            {"Solver", runs},
                                            {"S2N", runs},
                                            {"StringToName", runs},
                                            {"Include", reads},
                                            {"Merge", reads},
                                            {"FromFile", reads},
                                            {"FileExists", reads},
                                            {"FileName", reads},
                                            {"Save", writes},
                                            {"Print", writes},
                                            {"CreateDir", writes},
                                            {"DeleteFile", writes},
                                            {"RenameFile", writes},
                                            {"General.", controls},
                                            {"SendToServer", controls},
                                            {"GetValue", controls},
                                            {"GetStringValue", controls},
                                            {"Sleep", controls},
                                            {"Abort", controls},
                                            {"Exit", controls}}};

const Refusal* refusal_at(std::string_view rest) {
  const auto* found =
      std::find_if(refusals.begin(), refusals.end(), [&](const Refusal& r) { return rest.starts_with(r.word); });
  return found == refusals.end() ? nullptr : found;
}

bool is_harmless(std::string_view string) {
  return string.find_first_of("\"'\\\n;*") == std::string_view::npos &&
         std::none_of(refusals.begin(), refusals.end(),
                      [&](const Refusal& r) { return string.find(r.word) != std::string_view::npos; });
}

bool is_in_word(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_';
}

bool names_a_file(std::string_view rest) {
  const std::string_view word(rest.begin(), std::find_if_not(rest.begin(), rest.end(), is_in_word));
  return word == "Include" || word.starts_with("Merge") || word.ends_with("FromFile") || word == "FileExists";
}

/// The length of a command such as `Mesh 2;`, or 0. Such a mesh can take long, and is not used.
std::size_t mesh_command_at(std::string_view rest) {
  constexpr std::string_view word = "Mesh";
  if (!rest.starts_with(word)) return 0;
  const std::size_t end = rest.find_first_not_of(" \t\n()123", word.size());
  const bool has_dimension = rest.substr(0, end).find_first_of(" \t\n(") == word.size() &&
                             rest.substr(0, end).find_first_of("123") != std::string_view::npos;
  return has_dimension && end != std::string_view::npos && rest[end] == ';' ? end + 1 : 0;
}

}  // namespace

void GeoScript::restore_names(std::vector<std::string>& names) const {
  for (std::string& name : names) {
    if (strings.contains(name)) name = strings.at(name);
  }
}

// Gmsh skips the body of a false If as raw text, and may then run what looks like a comment or a string. So comments
// are dropped, and a string that could pass for a command is replaced where that would do harm.
GeoScript prepare_script(const std::string& text, const std::string& file_name, Commands commands) {
  GeoScript result;
  result.text = "/* geometry */ ";  // Gmsh tells a file's format from its first bytes
  std::string_view rest = text;
  const auto refuse = [&](const std::string& message) {
    const auto line = 1 + std::count(text.begin(), text.end() - std::ssize(rest), '\n');
    throw InputError(fmt::format("{}:{}: {}", file_name, line, message));
  };
  const auto skip = [&](std::size_t count) {
    const std::string_view skipped = rest.substr(0, count);
    result.text += ' ' + std::string(std::count(skipped.begin(), skipped.end(), '\n'), '\n');
    rest.remove_prefix(skipped.size());
  };
  while (!rest.empty()) {
    const bool starts_word = !is_in_word(result.text.back());
    if (rest.starts_with("//")) {
      skip(rest.find('\n'));
    } else if (rest.starts_with("/*")) {
      const std::size_t end = rest.find("*/", 2);
      if (end == std::string_view::npos) refuse("this comment never ends; close it with */");
      skip(end + 2);
    } else if (rest[0] == '"' || rest[0] == '\'') {
      const std::size_t end = rest.find(rest[0], 1);
      if (end == std::string_view::npos) refuse("this string never ends; close its quote");
      std::string string(rest.substr(1, end - 1));
      if (commands == Commands::harmless && !is_harmless(string)) {
        string = result.strings.emplace(fmt::format("stand_in_{}", result.strings.size()), string).first->first;
      }
      result.text += rest[0] + string + rest[0];
      if (string == rest.substr(1, end - 1))
        rest.remove_prefix(end + 1);
      else
        skip(end + 1);
    } else if (const Refusal* refusal = commands == Commands::harmless ? refusal_at(rest) : nullptr) {
      refuse(fmt::format(
          "'{}' {}, and this machine's kernel offers no sandbox, so it is refused; keep only the geometry in this file",
          refusal->word, refusal->reason));
    } else if (const std::size_t length = starts_word ? mesh_command_at(rest) : 0; length > 0) {
      skip(length);
    } else if (starts_word && rest.starts_with("Exit;")) {
      result.text += "Abort";  // it ends the script, but not Gmsh
      rest.remove_prefix(4);
    } else {
      result.names_other_files = result.names_other_files || (starts_word && names_a_file(rest));
      result.text += rest[0];
      rest.remove_prefix(1);
    }
  }
  result.text += '\n';
  return result;
}

}  // namespace rodfsi
