#pragma once

#include <string>
#include <vector>

#include "study/run/run.h"
#include "study/sweep/sweep_file.h"

/// The program's commands, each in the file of its name. Each returns the exit status.
namespace rodfsi {

enum ExitStatus {
  exit_done = 0,
  exit_bad_input = 2,
  exit_simulation_failed = 3,
  exit_cannot_write = 4,
  exit_signal_base = 128
};

/// The options of the commands that simulate.
struct RunOptions {
  RunRequest request;
  bool quiet = false;
  bool quick = false;  ///< of converge
  std::vector<std::string> petsc_options;
};

struct SweepOptions {
  enum class Mode { here, slurm, prepare, only, gather };

  SweepRequest request;  ///< its file may also be a sweep's folder
  Mode mode = Mode::here;
  int only = 0;
  int runs_per_task = 0;
  int jobs = 0;  ///< 0 for all cores
  bool quiet = false;
  std::vector<std::string> sbatch_options;
};

int run_command(const RunOptions& options);
int check_command(const RunOptions& options, const Path& picture);
int converge_command(const RunOptions& options);
int sweep_command(const SweepOptions& options);
int optimize_command(const SweepOptions& options);
int new_command(const std::string& example);
int report_command(const Path& folder, const std::vector<std::string>& overrides);
/// What the program does when a ProcessPool has started it. It ends the process.
void worker_command(const std::vector<std::string>& petsc_options);

/// A line for each.
[[nodiscard]] std::string answers_text(const Summary& summary);

/// Parses the command line, runs the command, and turns errors into messages.
int run_program(std::vector<std::string> arguments);

}  // namespace rodfsi
