#pragma once

#include <string>
#include <string_view>

/// What concerns the process as a whole: signals, launchers and the standard streams.
namespace rodfsi {

/// From now on SIGINT, SIGTERM and SIGHUP only ask for a stop, and a second Ctrl-C ends the process at once.
void catch_stop_signals();

/// The signal that has asked for a stop, or 0.
[[nodiscard]] int stop_signal();

/// False if an MPI launcher started several copies of the program. The first of them then says so.
[[nodiscard]] bool is_only_process();

/// To standard output. Throws an OutputError.
void print_result(std::string_view text);

/// One line to standard error.
void print_message(std::string_view line);
void print_warning(const std::string& message);

}  // namespace rodfsi
