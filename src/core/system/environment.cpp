#include "core/system/environment.h"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <string_view>

namespace rodfsi {

Environment environment_variables(std::initializer_list<const char*> left_out) {
  Environment variables;
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    if (std::ranges::any_of(left_out, [&](const char* start) { return text.starts_with(start); })) continue;
    if (const std::size_t equals = text.find('='); equals != std::string_view::npos)
      variables.emplace(text.substr(0, equals), text.substr(equals + 1));
  }
  return variables;
}

KeptEnvironment::~KeptEnvironment() {
  const Environment now = environment_variables();
  for (const auto& [name, value] : now) {
    if (!kept_.contains(name)) unsetenv(name.c_str());
  }
  for (const auto& [name, value] : kept_) {
    if (!now.contains(name) || now.at(name) != value) setenv(name.c_str(), value.c_str(), 1);
  }
}

KeptSignalHandlers::KeptSignalHandlers() {
  for (int signal = 1; signal < NSIG; ++signal) sigaction(signal, nullptr, &kept_.at(signal));
}

KeptSignalHandlers::~KeptSignalHandlers() {
  for (int signal = 1; signal < NSIG; ++signal) {
    struct sigaction now {};
    sigaction(signal, nullptr, &now);
    if (now.sa_handler != kept_.at(signal).sa_handler) sigaction(signal, &kept_.at(signal), nullptr);
  }
}

}  // namespace rodfsi
