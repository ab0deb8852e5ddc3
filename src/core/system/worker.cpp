#include "core/system/worker.h"

#include <poll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <thread>

namespace rodfsi {
namespace {

/// A host's files and sockets must close when the host closes them.
void close_from(int first) {
#ifdef SYS_close_range
  if (syscall(SYS_close_range, first, ~0U, 0) == 0) return;
#endif
  for (int number = first; number < std::min(getdtablesize(), 1 << 16); ++number) close(number);
}

void read_from_pool(void* bytes, std::size_t size) {
  for (std::size_t done = 0; done < size;) {
    const ssize_t count = read(WorkerMessage::descriptor, static_cast<char*>(bytes) + done, size - done);
    if (count == 0 || (count < 0 && errno != EINTR)) _exit(0);
    done += std::max<ssize_t>(count, 0);
  }
}

void write_to_pool(WorkerMessage::Kind kind, std::string_view bytes) {
  const std::string message = WorkerMessage::of(kind, bytes);
  for (std::string_view rest = message; !rest.empty();) {
    const ssize_t count = write(WorkerMessage::descriptor, rest.data(), rest.size());
    if (count < 0 && errno != EINTR) return;  // the pool is gone, and its signal will end the task
    rest.remove_prefix(std::max<ssize_t>(count, 0));
  }
}

/// A task gets its signal when the pool's end of the socket closes. An idle worker notices that by itself.
void watch_pool(const std::atomic<int>& signal_of_task) {
  for (pollfd socket{WorkerMessage::descriptor, POLLRDHUP, 0}; poll(&socket, 1, -1) <= 0;) {
  }
  kill(getpid(), signal_of_task);
}

std::string do_task(const Jobs& jobs, ByteReader request, std::atomic<int>& signal_of_task) {
  int signal = 0;
  std::string job;
  request.read(signal, job);
  signal_of_task = signal;
  if (char next = 0; recv(WorkerMessage::descriptor, &next, 1, MSG_PEEK | MSG_DONTWAIT) == 0) _exit(0);
  return jobs.at(job)(request);
}

}  // namespace

bool is_worker(int argc, char** argv) {
  return argc > 1 && std::string_view(argv[1]) == WorkerMessage::option;
}

void serve(const Jobs& jobs, const std::function<bool()>& is_done) try {
  prctl(PR_SET_NAME, "rodfsi");
  close_from(WorkerMessage::descriptor + 1);
  std::atomic<int> signal_of_task = 0;
  std::thread(watch_pool, std::cref(signal_of_task)).detach();
  for (;;) {
    WorkerMessage header;
    read_from_pool(&header, sizeof header);
    std::string request(header.size, '\0');
    read_from_pool(request.data(), request.size());
    const std::string answer = do_task(jobs, {.rest = request, .takes_infinity = true}, signal_of_task);
    if (is_done()) answer_and_exit(answer);
    write_to_pool(WorkerMessage::Kind::answer, answer);
  }
} catch (...) {
  _exit(1);
}

void report_progress(double value) {
  const std::string message = WorkerMessage::of(WorkerMessage::Kind::progress, encoded(value));
  send(WorkerMessage::descriptor, message.data(), message.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
}

void answer_and_exit(std::string_view answer) {
  write_to_pool(WorkerMessage::Kind::last_answer, answer);
  _exit(0);
}

}  // namespace rodfsi
