#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace rodfsi {

struct ChildOutcome {
  std::optional<std::string> answer;
  int signal = 0;  ///< that ended it without an answer, if that is known
  bool timed_out = false;
};

/// Does the work in a copy of this process, so that nothing but its answer comes back. The copy has no terminal and
/// none of the open files. Throws a Failure if it cannot be made.
[[nodiscard]] ChildOutcome run_in_child(const std::function<std::string()>& work, double most_seconds);

/// For work that cannot return its answer.
[[noreturn]] void answer_parent(std::string_view answer);

}  // namespace rodfsi
