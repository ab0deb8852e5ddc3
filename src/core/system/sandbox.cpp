#include "core/system/sandbox.h"

#include <fcntl.h>
#include <sched.h>
#include <seccomp.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <fstream>
#include <memory>
#include <vector>

namespace rodfsi {
namespace {

/// A call that gets this returns 0 without being made. From `open`, that is standard input, which is /dev/null.
constexpr std::uint32_t pretend = SCMP_ACT_ERRNO(0);

/// Every system call fails unless a rule says otherwise.
class Filter {
 public:
  void add(std::uint32_t action, const char* call, const std::vector<scmp_arg_cmp>& conditions = {}) {
    const int number = seccomp_syscall_resolve_name(call);
    if (number < 0) return;  // this kind of processor has no such call
    is_whole_ = is_whole_ && seccomp_rule_add_array(rules_.get(), action, number,
                                                    static_cast<unsigned>(conditions.size()), conditions.data()) == 0;
  }

  [[nodiscard]] bool load() const { return is_whole_ && seccomp_load(rules_.get()) == 0; }

 private:
  std::unique_ptr<void, decltype(&seccomp_release)> rules_{seccomp_init(SCMP_ACT_ERRNO(EPERM)), seccomp_release};
  bool is_whole_ = rules_ != nullptr;
};

void lower_limit(int resource, rlim_t value) {
  rlimit limit{};
  getrlimit(resource, &limit);
  limit.rlim_cur = std::min(limit.rlim_cur, value);
  setrlimit(resource, &limit);
}

}  // namespace

void limit_resources(int seconds, std::size_t bytes) {
  lower_limit(RLIMIT_CORE, 0);
  std::signal(SIGXCPU, SIG_DFL);
  lower_limit(RLIMIT_CPU, seconds);
  std::size_t pages = 0;
  if (std::ifstream("/proc/self/statm") >> pages) lower_limit(RLIMIT_AS, pages * getpagesize() + bytes);
}

bool enter_sandbox() {
  Filter filter;
  for (const char* call : {"read",
                           "pread64",
                           "readv",
                           "write",
                           "writev",
                           "lseek",
                           "stat",
                           "lstat",
                           "fstat",
                           "newfstatat",
                           "statx",
                           "access",
                           "faccessat",
                           "faccessat2",
                           "readlink",
                           "readlinkat",
                           "getcwd",
                           "mmap",
                           "munmap",
                           "mremap",
                           "mprotect",
                           "madvise",
                           "brk",
                           "futex",
                           "set_robust_list",
                           "rseq",
                           "sched_yield",
                           "sched_getaffinity",
                           "rt_sigaction",
                           "rt_sigprocmask",
                           "rt_sigreturn",
                           "sigaltstack",
                           "clock_gettime",
                           "gettimeofday",
                           "time",
                           "times",
                           "getrusage",
                           "sysinfo",
                           "uname",
                           "getrandom",
                           "getpid",
                           "gettid",
                           "exit",
                           "exit_group"})
    filter.add(SCMP_ACT_ALLOW, call);
  for (const char* call :
       {"mkdir", "mkdirat", "unlink", "unlinkat", "rename", "renameat", "renameat2", "nanosleep", "clock_nanosleep"})
    filter.add(pretend, call);

  constexpr scmp_datum_t changing = O_WRONLY | O_RDWR | O_CREAT | O_TRUNC;
  for (const auto& [call, flags] : {std::pair("open", 1U), std::pair("openat", 2U)}) {
    filter.add(SCMP_ACT_ALLOW, call, {{flags, SCMP_CMP_MASKED_EQ, changing, 0}});
    for (const scmp_datum_t mode : {O_WRONLY, O_RDWR})
      filter.add(pretend, call, {{flags, SCMP_CMP_MASKED_EQ, mode, mode}});
  }
  filter.add(SCMP_ACT_ALLOW, "close", {{0, SCMP_CMP_NE, STDIN_FILENO, 0}});
  filter.add(pretend, "close", {{0, SCMP_CMP_EQ, STDIN_FILENO, 0}});

  // Threads, but no processes. The flags of clone3 are out of a filter's sight; without it the C library uses clone.
  filter.add(SCMP_ACT_ALLOW, "clone", {{0, SCMP_CMP_MASKED_EQ, CLONE_THREAD, CLONE_THREAD}});
  filter.add(SCMP_ACT_ERRNO(ENOSYS), "clone3");
  return filter.load();
}

}  // namespace rodfsi
