#include "core/system/spawn.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>

#include <memory>
#include <system_error>

namespace rodfsi {
namespace {

std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1, nullptr);
  for (std::size_t k = 0; k < words.size(); ++k) pointers[k] = words[k].data();
  return pointers;
}

}  // namespace

pid_t spawn(Command command) {
  posix_spawn_file_actions_t actions{};
  posix_spawn_file_actions_init(&actions);
  const std::unique_ptr<posix_spawn_file_actions_t, int (*)(posix_spawn_file_actions_t*)> owner(
      &actions, posix_spawn_file_actions_destroy);
  for (const auto& [own, number] : command.shared) posix_spawn_file_actions_adddup2(&actions, own, number);
  for (const int number : command.silenced) posix_spawn_file_actions_addopen(&actions, number, "/dev/null", O_RDWR, 0);

  posix_spawnattr_t attributes{};
  posix_spawnattr_init(&attributes);
  const std::unique_ptr<posix_spawnattr_t, int (*)(posix_spawnattr_t*)> other_owner(&attributes,
                                                                                    posix_spawnattr_destroy);
  sigset_t blocked{};
  sigemptyset(&blocked);
  for (const int signal : command.blocked) sigaddset(&blocked, signal);
  posix_spawnattr_setsigmask(&attributes, &blocked);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);

  std::vector<std::string> entries;
  entries.reserve(command.environment.size());
  for (const auto& [name, value] : command.environment) entries.emplace_back(name).append("=").append(value);
  pid_t child = 0;
  if (const int error = posix_spawnp(&child, command.program.c_str(), &actions, &attributes,
                                     pointers_to(command.words).data(), pointers_to(entries).data()))
    throw std::system_error(error, std::generic_category());
  return child;
}

std::optional<int> wait_for(pid_t process) {
  int status = 0;
  while (waitpid(process, &status, 0) < 0) {
    if (errno != EINTR) return std::nullopt;
  }
  return status;
}

}  // namespace rodfsi
