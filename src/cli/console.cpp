#include "cli/console.h"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <string_view>

#include "cli/process.h"

namespace rodfsi {
namespace {

bool is_capable_terminal() {
  const char* kind = std::getenv("TERM");
  return isatty(STDERR_FILENO) == 1 && (kind == nullptr || std::string_view(kind) != "dumb");
}

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

std::string duration_text(double seconds) {
  if (seconds < 10) return fmt::format("{:.1f} s", seconds);
  const long whole = std::lround(std::min(seconds, 1e9));
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

Progress::Progress(bool quiet, bool foresees_end)
    : quiet_(quiet), foresees_end_(foresees_end), on_terminal_(is_capable_terminal()) {}

void Progress::show(double done, const std::string& detail) {
  if (done < last_done_) {
    working_ = Stopwatch();
    first_done_ = done;
    next_at_ = 0;
  }
  last_done_ = done;
  const double elapsed = working_.seconds();
  if (quiet_ || elapsed < next_at_) return;
  next_at_ = elapsed + (on_terminal_ ? 0.1 : std::clamp(elapsed / 2, 5.0, 300.0));

  std::string line = fmt::format("{:3.0f}%  {}", std::floor(100 * done), detail);
  if (foresees_end_ && done > first_done_ && elapsed > 0.2)
    line += fmt::format(", {} left", duration_text(elapsed * (1 - done) / (done - first_done_)));
  if (!on_terminal_) return print_message(line);
  constexpr int cells = 24;
  line = fmt::format("[{:-<{}}] {}", std::string(static_cast<std::size_t>(cells * done), '#'), cells, line);
  std::fputs(("\r" + line.substr(0, terminal_width() - 1) + "\x1b[K").c_str(), stderr);
  bar_is_shown_ = true;
}

void Progress::say(const std::string& line) {
  clear();
  print_message(line);
}

void Progress::clear() {
  if (bar_is_shown_) std::fputs("\r\x1b[K", stderr);
  bar_is_shown_ = false;
}

Console::Console(const RunOptions& options) : options_(&options), progress_(options.quiet) {
  catch_stop_signals();
}

RunHooks Console::hooks() {
  return {.notify =
              [this](const std::string& message) {
                if (warned_.insert(message).second) say("warning: " + message);
              },
          .before_solving =
              [this] {
                if (!petsc_) petsc_.emplace(options_->petsc_options);
              },
          .progress =
              [this](const ModelRun& run) {
                const double end = run.model().time.end;
                const State& state = run.state();
                if (end > 0)
                  progress_.show(state.t() / end,
                                 fmt::format("t = {:.4g} of {:.4g}, step {}", state.t(), end, state.steps));
              },
          .should_stop = [] { return stop_signal() != 0; },
          .announce =
              [this](const std::string& line) {
                if (!options_->quiet) say(line);
              },
          .options_of_worker = options_->petsc_options};
}

int Console::finish(Status status, const std::string& message, const Path& folder) {
  progress_.clear();
  if (status == Status::completed) {
    for (const std::string& option : petsc_ ? petsc_->unused_options() : std::vector<std::string>()) {
      say("warning: PETSc did not use the option '" + option + "'; check its spelling");
    }
    return exit_done;
  }
  say(fmt::format("{}{}\nresults so far are in {}", status == Status::failed ? "error: " : "", message,
                  folder.string()));
  return status == Status::failed ? exit_simulation_failed : exit_signal_base + stop_signal();
}

}  // namespace rodfsi
