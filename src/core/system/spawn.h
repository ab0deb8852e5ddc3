#pragma once

#include <sys/types.h>

#include <csignal>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/system/environment.h"
#include "core/system/files.h"

namespace rodfsi {

struct Command {
  Path program;                    ///< a bare name is looked for on the PATH
  std::vector<std::string> words;  ///< the first is its name
  Environment environment = environment_variables();
  std::vector<std::pair<int, int>> shared;  ///< a descriptor, and its number in the child
  std::vector<int> silenced;                ///< the child's descriptors that are /dev/null
  std::vector<int> blocked;                 ///< signals
};

/// Starts a program. Unlike fork, this is safe beside other threads. Throws a std::system_error.
[[nodiscard]] pid_t spawn(Command command);

/// Returns the status that waitpid gives, or nothing if another has taken that.
std::optional<int> wait_for(pid_t process);

}  // namespace rodfsi
