#include "mesh/geo_guard.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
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
constexpr std::array<Refusal, 24> refusals{{{"NonBlockingSystemCall", runs},
                                            {"SystemCall", runs},
                                            {"System", runs},
                                            {"OnelabRun", runs},
                                            {"ExternalProcess", runs},
                                            {"CommandLine", runs},
                                            {"Plugin", runs},
                                            {"Solver", runs},
                                            {"Include", reads},
                                            {"Merge", reads},
                                            {"FromFile", reads},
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

/// The length of a command such as `Mesh 2;`, or 0. Meshing an outline that is not checked yet could abort Gmsh.
std::size_t mesh_command_at(std::string_view rest) {
  constexpr std::string_view word = "Mesh";
  if (!rest.starts_with(word)) return 0;
  const std::size_t end = rest.find_first_not_of(" \t\n()123", word.size());
  const bool has_dimension = rest.substr(0, end).find_first_of(" \t\n(") == word.size() &&
                             rest.substr(0, end).find_first_of("123") != std::string_view::npos;
  return has_dimension && end != std::string_view::npos && rest[end] == ';' ? end + 1 : 0;
}

}  // namespace

// Gmsh skips the body of a false If as raw text, and may then run what looks like a comment or a string. So comments
// are dropped, and a string that could pass for a command is replaced.
GuardedGeo guard_geo(const std::string& text, const std::string& file_name) {
  GuardedGeo result;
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
      if (!is_harmless(string)) {
        string = result.strings.emplace(fmt::format("stand_in_{}", result.strings.size()), string).first->first;
      }
      result.text += '"' + string + '"';
      skip(end + 1);
    } else if (const Refusal* refusal = refusal_at(rest)) {
      refuse(fmt::format("'{}' {}, so it is refused; keep only the geometry in this file", refusal->word,
                         refusal->reason));
    } else if (const std::size_t length = mesh_command_at(rest); length > 0) {
      skip(length);
    } else if (rest[0] == '\0') {
      refuse("this is not a text file; give a Gmsh .geo script");
    } else {
      result.text += rest[0];
      rest.remove_prefix(1);
    }
  }
  result.text += '\n';
  return result;
}

}  // namespace rodfsi
