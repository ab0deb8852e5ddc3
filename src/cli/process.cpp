#include "cli/process.h"

#include <fmt/format.h>

#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <system_error>
#include <thread>

#include "rodfsi/errors.h"

namespace rodfsi {
namespace {

// A signal handler can reach nothing but a global.
volatile std::sig_atomic_t received_signal = 0;

long number_in_environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? std::strtol(value, nullptr, 10) : 0;
}

}  // namespace

void catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = [](int signal) { received_signal = signal; };
  action.sa_flags = SA_RESTART;
  sigaction(SIGTERM, &action, nullptr);
  action.sa_flags = static_cast<int>(SA_RESTART | SA_RESETHAND);
  sigaction(SIGINT, &action, nullptr);
  struct sigaction hangup {};
  sigaction(SIGHUP, nullptr, &hangup);
  if (hangup.sa_handler != SIG_IGN) sigaction(SIGHUP, &action, nullptr);  // nohup must go on working
  // A worker starts with them blocked, so that none is lost or fatal while it loads.
  sigset_t none{};
  sigemptyset(&none);
  pthread_sigmask(SIG_SETMASK, &none, nullptr);
}

int stop_signal() {
  return received_signal;
}

bool is_only_process() {
  const long copies = std::max(number_in_environment("OMPI_COMM_WORLD_SIZE"), number_in_environment("PMI_SIZE"));
  if (copies <= 1) return true;
  if (number_in_environment("OMPI_COMM_WORLD_RANK") + number_in_environment("PMI_RANK") > 0) {
    // The launcher ends all copies when one fails, so the first needs time to speak.
    std::this_thread::sleep_for(std::chrono::seconds(2));
    return false;
  }
  print_message(
      fmt::format("rodfsi runs a case in one process, but an MPI launcher started {}; run it without mpirun, and "
                  "use 'rodfsi sweep' for many cores",
                  copies));
  return false;
}

void print_result(std::string_view text) {
  const bool written = std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0;
  if (!written && errno != EPIPE)
    throw OutputError("cannot write to standard output: " + std::generic_category().message(errno));
}

void print_warning(const std::string& message) {
  print_message("warning: " + message);
}

void print_message(std::string_view line) {
  std::fputs(fmt::format("{}\n", line).c_str(), stderr);
}

}  // namespace rodfsi
