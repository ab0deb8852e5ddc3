#include "core/system/process_pool.h"

#include <dlfcn.h>
#include <link.h>
#include <poll.h>
#include <sched.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <system_error>
#include <thread>

#include "core/errors.h"
#include "core/system/spawn.h"
#include "core/system/worker.h"
#include "core/timers.h"

namespace rodfsi {
namespace {

/// The running program, or for the library and the Python module the one that was built or installed with them.
Path worker_program() {
  Dl_info symbol{};
  link_map* object = nullptr;
  dladdr1(reinterpret_cast<void*>(&worker_program), &symbol, reinterpret_cast<void**>(&object), RTLD_DL_LINKMAP);
  if (*object->l_name == '\0') return "/proc/self/exe";
  std::error_code ignored;
  for (Path folder = std::filesystem::canonical(object->l_name, ignored); folder.has_relative_path();) {
    folder = folder.parent_path();
    for (const char* name : {"rodfsi", "bin/rodfsi"}) {
      if (std::filesystem::is_regular_file(folder / name, ignored)) return folder / name;
    }
  }
  throw ResourceFailure(fmt::format("no folder above '{}' has the program 'bin/rodfsi'", object->l_name),
                        "install the two with the same prefix");
}

int stop_signal_of(ProcessPool::Kind kind) {
  // A terminal has sent stoppable ones its Ctrl-C too, and a second one would end them without a checkpoint.
  return kind == ProcessPool::Kind::isolated ? SIGKILL : SIGTERM;
}

}  // namespace

ProcessPool::ProcessPool(Kind kind, std::vector<std::string> arguments)
    : kind_(kind), arguments_(std::move(arguments)) {
  if (kind == Kind::stoppable) std::signal(SIGCHLD, SIG_DFL);  // if the caller ignores it, exit statuses are lost
}

ProcessPool::~ProcessPool() {
  if (owner_ != getpid()) return;
  ask_to_stop();
  while (next()) {
  }
  for (const Worker& worker : workers_) kill(worker.id, SIGKILL);
  while (!workers_.empty()) remove(workers_.begin());
}

void ProcessPool::add_worker() try {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    throw std::system_error(errno, std::generic_category());
  const Descriptor other_end(ends[1]);
  Workers added;
  Worker& worker = added.emplace_back(ends[0]);
  // A worker is no rank of an MPI job that has launched this process.
  Command command{.program = worker_program(),
                  .words = {"rodfsi", WorkerMessage::option},
                  .environment = environment_variables({"OMPI_", "PMI_", "PMIX_"}),
                  .shared = {{other_end.number(), WorkerMessage::descriptor}},
                  .blocked = {SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2, SIGALRM, SIGQUIT}};
  // What is sent to the whole group of processes is the host's to handle.
  for (int signal = SIGRTMIN; signal <= SIGRTMAX; ++signal) command.blocked.push_back(signal);
  command.words.insert(command.words.end(), arguments_.begin(), arguments_.end());
  command.environment["OPENBLAS_NUM_THREADS"] = "1";
  if (kind_ == Kind::isolated) command.silenced = {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO};
  worker.id = spawn(std::move(command));
  workers_.splice(workers_.end(), added);
} catch (const std::system_error& error) {
  throw ResourceFailure("cannot start a process: " + error.code().message(),
                        "free some memory, or raise the limits that 'ulimit -a' shows");
}

void ProcessPool::drop_lost_workers() {
  if (std::exchange(owner_, getpid()) != getpid()) workers_.clear();
  for (auto next = workers_.begin(); next != workers_.end();) {
    const auto worker = next++;
    if (pollfd socket{worker->socket.number(), POLLIN, 0}; !worker->task && poll(&socket, 1, 0) > 0) remove(worker);
  }
}

int ProcessPool::remove(Workers::iterator worker) {
  const int status = wait_for(worker->id).value_or(0);
  workers_.erase(worker);
  return WIFSIGNALED(status) ? WTERMSIG(status) : 0;
}

void ProcessPool::reserve(int count) {
  drop_lost_workers();
  while (length_of(workers_) - length_of(tasks()) < count) add_worker();
}

void ProcessPool::start(int task, const std::string& job, std::string_view request) {
  reserve(1);
  Worker& worker = *std::ranges::find(workers_, std::optional<int>(), &Worker::task);
  worker.task = task;
  worker.progress.reset();
  const std::string message =
      WorkerMessage::of(WorkerMessage::Kind::task, encoded(stop_signal_of(kind_), job).append(request));
  for (std::string_view rest = message; !rest.empty();) {
    const ssize_t count = send(worker.socket.number(), rest.data(), rest.size(), MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) return;  // next() tells how it has ended
    rest.remove_prefix(std::max<ssize_t>(count, 0));
  }
}

std::vector<int> ProcessPool::tasks() const {
  std::vector<int> all;
  for (const Worker& worker : workers_) {
    if (worker.task) all.push_back(*worker.task);
  }
  return all;
}

std::optional<double> ProcessPool::progress(int task) const {
  const auto worker = std::ranges::find(workers_, std::optional(task), &Worker::task);
  return worker != workers_.end() ? worker->progress : std::nullopt;
}

void ProcessPool::ask_to_stop() const {
  for (const Worker& worker : workers_) {
    if (worker.task) kill(worker.id, stop_signal_of(kind_));
  }
}

std::optional<ProcessPool::Outcome> ProcessPool::receive(Workers::iterator worker) {
  const int task = worker->task.value_or(0);
  std::array<char, 65536> block{};
  const ssize_t size = read(worker->socket.number(), block.data(), block.size());
  if (size == 0 || (size < 0 && errno != EINTR)) return Outcome{task, std::nullopt, remove(worker)};
  std::string& received = worker->received.append(block.data(), std::max<ssize_t>(size, 0));
  for (WorkerMessage header; received.size() >= sizeof header;) {
    std::memcpy(&header, received.data(), sizeof header);
    if (received.size() - sizeof header < header.size) break;
    std::string bytes = received.substr(sizeof header, header.size);
    received.erase(0, sizeof header + header.size);
    if (header.kind == WorkerMessage::Kind::progress) {
      ByteReader{bytes}.read(worker->progress.emplace());
      continue;
    }
    worker->task.reset();
    if (header.kind == WorkerMessage::Kind::last_answer) remove(worker);
    return Outcome{task, std::move(bytes)};
  }
  return std::nullopt;
}

std::optional<ProcessPool::Outcome> ProcessPool::next(double most_seconds) {
  std::vector<pollfd> sockets;
  sockets.reserve(workers_.size());
  for (const Worker& worker : workers_) sockets.push_back({worker.task ? worker.socket.number() : -1, POLLIN, 0});
  for (const Stopwatch waited; !tasks().empty() && waited.seconds() < most_seconds;) {
    if (poll(sockets.data(), sockets.size(), round_up(1000 * std::min(most_seconds, 0.1))) <= 0) continue;
    for (auto worker = workers_.begin(); const pollfd& socket : sockets) {
      if (std::optional<Outcome> outcome = socket.revents != 0 ? receive(worker) : std::nullopt) return outcome;
      ++worker;
    }
  }
  return std::nullopt;
}

int usable_cores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
  return std::max(static_cast<int>(std::thread::hardware_concurrency()), 1);
}

}  // namespace rodfsi
