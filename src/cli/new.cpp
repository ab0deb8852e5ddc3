#include <fmt/format.h>

#include "cli/commands.h"
#include "cli/process.h"
#include "core/embedded.h"
#include "input/node.h"

namespace rodfsi {

int new_command(const std::string& example) {
  std::vector<std::string> names;
  std::string listing;
  for (const EmbeddedFile& file : example_files()) {
    const std::string name(file.name.substr(0, file.name.ends_with(".yaml") ? file.name.size() - 5 : file.name.size()));
    if (example == name || example == file.name) {
      print_result(file.content);
      return exit_done;
    }
    names.push_back(name);
    // Each file starts with a comment that says what it is.
    const std::size_t start = file.content.find_first_of(" \n") + 1;
    listing += fmt::format("{:<20}  {}\n", name, file.content.substr(start, file.content.find('\n', start) - start));
  }
  if (!example.empty())
    throw InputError("rodfsi: there is no example " + quote(example) + "; " + suggestion(example, names));
  print_result(listing);
  return exit_done;
}

}  // namespace rodfsi
