#include "core/system/environment.h"

#include <unistd.h>

#include <cstdlib>
#include <string_view>

namespace rodfsi {

std::map<std::string, std::string> environment_variables() {
  std::map<std::string, std::string> variables;
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    if (const std::size_t equals = text.find('='); equals != std::string_view::npos)
      variables.emplace(text.substr(0, equals), text.substr(equals + 1));
  }
  return variables;
}

KeptEnvironment::~KeptEnvironment() {
  const std::map<std::string, std::string> now = environment_variables();
  for (const auto& [name, value] : now) {
    if (!kept_.contains(name)) unsetenv(name.c_str());
  }
  for (const auto& [name, value] : kept_) {
    if (!now.contains(name) || now.at(name) != value) setenv(name.c_str(), value.c_str(), 1);
  }
}

}  // namespace rodfsi
