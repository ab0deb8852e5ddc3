#pragma once

#include <sys/types.h>
#include <unistd.h>

#include <list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/system/files.h"
#include "core/types.h"

namespace rodfsi {

/// Does tasks in workers: fresh starts of the program, which share no memory and no threads with this process. A worker
/// takes one task after the other, since loading the libraries takes longer than many tasks. See worker.h.
class ProcessPool {
 public:
  enum class Kind {
    /// It has no terminal, heeds no signal to stop, and is killed when the pool ends.
    isolated,
    /// It has the terminal. When the pool ends, it gets a SIGTERM and is waited for. Its job must unblock that.
    stoppable
  };
  struct Outcome {
    int task;
    std::optional<std::string> answer;
    int signal = 0;  ///< that ended it without an answer, if that is known
  };

  /// The arguments follow the option on each worker's command line.
  explicit ProcessPool(Kind kind = Kind::isolated, std::vector<std::string> arguments = {});
  ~ProcessPool();
  ProcessPool(const ProcessPool&) = delete;
  ProcessPool& operator=(const ProcessPool&) = delete;

  /// Makes sure of so many idle workers, which load side by side. Both throw a ResourceFailure if one cannot start.
  void reserve(int count);
  void start(int task, const std::string& job, std::string_view request);

  /// The tasks that have been started, and not yet returned by next().
  [[nodiscard]] std::vector<int> tasks() const;
  /// What the task had last reported when next() returned.
  [[nodiscard]] std::optional<double> progress(int task) const;
  /// The next task to end; nothing if none does within this time, or none is left.
  [[nodiscard]] std::optional<Outcome> next(double most_seconds = infinity);
  /// Signals each worker that has a task. Their outcomes still come from next().
  void ask_to_stop() const;

 private:
  struct Worker {
    explicit Worker(int socket_end) : socket(socket_end) {}
    Descriptor socket;
    pid_t id = 0;
    std::optional<int> task;
    std::optional<double> progress;
    std::string received;
  };
  using Workers = std::list<Worker>;

  void add_worker();
  void drop_lost_workers();
  /// Returns the signal that has ended it, or zero.
  int remove(Workers::iterator worker);
  /// Reads what has come. Returns the outcome once that is known.
  [[nodiscard]] std::optional<Outcome> receive(Workers::iterator worker);

  Kind kind_;
  std::vector<std::string> arguments_;
  Workers workers_;
  pid_t owner_ = getpid();  ///< a host may fork, and the copy needs workers of its own
};

/// The cores that this process may use.
[[nodiscard]] int usable_cores();

}  // namespace rodfsi
