#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <cstdlib>

#include "case/case.h"
#include "cli/commands.h"
#include "cli/process.h"
#include "core/limits.h"
#include "core/threads.h"
#include "core/version.h"
#include "input/manual.h"

namespace rodfsi {
namespace {

/// What the command line asks for.
struct Invocation {
  RunOptions run;
  SweepOptions sweep;
  std::string case_file;
  std::string folder;
  std::string picture;
  int threads = 0;  ///< 0 for one for each core
  bool resume = false;
  bool overwrite = false;
  std::string example;
  bool markdown = false;
};

/// CLI11 would read 010 as octal, though the folders of runs are named so.
CLI::Validator decimal() {
  return {[](std::string& word) -> std::string {
            if (word.empty() || word.find_first_not_of("0123456789") != std::string::npos)
              return "'" + word + "' is no whole number in decimal digits";
            word.erase(0, std::min(word.find_first_not_of('0'), word.size() - 1));
            return {};
          },
          ""};
}

CLI::App* add_case_command(CLI::App& app, const char* name, const char* help, Invocation& call) {
  CLI::App* command = app.add_subcommand(name, help);
  command->add_option("CASE", call.case_file, "The case, a YAML file")->required();
  command->add_option("--set", call.run.request.overrides, "Change a key, as in --set rods.swimmer.elements=16")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  command->add_option("--threads", call.threads, "Use at most N threads; by default one for each core")
      ->type_name("N")
      ->transform(decimal())
      ->check(CLI::Range(1, 4096).description(""));
  command->add_flag("-q,--quiet", call.run.quiet, "Show no progress");
  return command;
}

CLI::App* add_study_command(CLI::App& app, const char* name, const char* help, const char* file, Invocation& call) {
  SweepOptions& sweep = call.sweep;
  CLI::App* command = app.add_subcommand(name, help);
  command->add_option("FILE", call.case_file, file)->required();
  command->add_option("-o,--output", call.folder, "The folder of the runs; by default in results/")->type_name("DIR");
  command->add_option("-j,--jobs", sweep.jobs, "Do N runs at a time; by default one for each core")
      ->type_name("N")
      ->transform(decimal())
      ->check(CLI::Range(1, 4096).description(""));
  command->add_option("--set", sweep.request.overrides, "Change a key in every run")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  command->add_flag("-q,--quiet", sweep.quiet, "Show no progress");
  return command;
}

void add_sweep_command(CLI::App& app, Invocation& call) {
  using Mode = SweepOptions::Mode;
  SweepOptions& sweep = call.sweep;
  CLI::App* command = add_study_command(app, "sweep", "Run a case for every combination of some keys' values",
                                        "A sweep file, a case with --vary, or the folder of a sweep", call);
  command->add_option("--vary", sweep.request.varied, "The values of a key, as in --vary parameters.amplitude=5,10,20")
      ->type_name("KEY=A,B,C")
      ->allow_extra_args(false);
  CLI::Option* per_task = command
                              ->add_option("--runs-per-task", sweep.runs_per_task,
                                           "With --slurm; by default as few as the cluster's limits allow")
                              ->type_name("N")
                              ->transform(decimal())
                              ->check(CLI::Range(1, limits::sweep_runs).description(""));

  const auto choose = [&sweep](Mode mode) { return [&sweep, mode] { sweep.mode = mode; }; };
  const std::array modes{
      command->add_flag_callback("--slurm", choose(Mode::slurm), "Submit the runs as a Slurm job array"),
      command->add_flag_callback("--prepare", choose(Mode::prepare), "Run nothing; print the unfinished runs' numbers"),
      command->add_option("--only", sweep.only, "Do only run K, beside others")
          ->type_name("K")
          ->transform(decimal())
          ->each([&sweep](const std::string& /*number*/) { sweep.mode = Mode::only; }),
      command->add_flag_callback("--gather", choose(Mode::gather), "Run nothing; write sweep.csv and report.html")};
  for (std::size_t k = 0; k < modes.size(); ++k) {
    for (std::size_t other = 0; other < k; ++other) modes[k]->excludes(modes[other]);
  }
  per_task->needs(modes.front());
  command->footer("Options after '--' go to sbatch, as in: rodfsi sweep sweep.yaml --slurm -- --time=2:00:00");
}

void add_commands(CLI::App& app, Invocation& call) {
  CLI::App* run = add_case_command(app, "run", "Run a case; the word 'run' may be left out", call);
  run->add_option("-o,--output", call.folder, "The result folder; by default results/ and the case's name")
      ->type_name("DIR");
  CLI::Option* resume = run->add_flag("--resume", call.resume, "Go on from the folder's checkpoint, if it has one");
  run->add_flag("--overwrite", call.overwrite, "Delete an earlier run in the folder instead of keeping it")
      ->excludes(resume);
  run->footer("Options after '--' go to PETSc, as in: rodfsi case.yaml -- -snes_monitor");

  add_case_command(app, "check", "Validate a case, build its first mesh, and print it with every default", call)
      ->add_option("--svg", call.picture, "Draw the scene with its names")
      ->type_name("FILE");
  CLI::App* converge =
      add_case_command(app, "converge", "Refine mesh, step and rod in turn, and estimate the results' errors", call);
  converge
      ->add_option("-o,--output", call.folder,
                   "The folder for the runs; by default converge/ in the case's result folder")
      ->type_name("DIR");
  converge->add_flag("--quick", call.run.quick,
                     "Give each result an error bar, for at most 4 times the cost of one run");
  add_sweep_command(app, call);
  add_study_command(app, "optimize", "Find the values of some keys that make a result greatest or least",
                    "The optimization, a YAML file", call);
  app.add_subcommand("new", "Print an example case to start from; with no name, list them")
      ->add_option("EXAMPLE", call.example);
  CLI::App* report =
      app.add_subcommand("report", "Write the report.html of a run or a sweep again, and find new results");
  report->add_option("DIR", call.folder, "Its folder")->required();
  report
      ->add_option("--set", call.run.request.overrides,
                   "Add a result, as in --set 'output.results.pumping=mean(right.flux)'")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  app.add_subcommand("schema", "Print the JSON Schema of a case, for editors")
      ->add_flag("--markdown", call.markdown, "Print the manual of the keys instead");
}

bool has_many_runs(const std::string& command) {
  return command == "sweep" || command == "optimize";
}

int dispatch(const std::string& command, Invocation& call) {
  if (command == "new") return new_command(call.example);
  if (command == "report") return report_command(call.folder, call.run.request.overrides);
  if (command == "schema") {
    print_result(call.markdown ? case_manual() : json_schema(describe_case(), "rodfsi case"));
    return exit_done;
  }
  RunRequest& request = call.run.request;
  request.case_file = call.case_file;
  request.folder = call.folder;
  if (call.resume) request.earlier = Earlier::resume;
  if (call.overwrite) request.earlier = Earlier::overwrite;
  if (!is_only_process()) return exit_bad_input;
  if (has_many_runs(command)) {
    call.sweep.request.file = call.case_file;
    call.sweep.request.folder = call.folder;
    call.sweep.sbatch_options = call.run.petsc_options;
    return command == "sweep" ? sweep_command(call.sweep) : optimize_command(call.sweep);
  }
  try {
    if (command == "check") return check_command(call.run, call.picture);
    return command == "converge" ? converge_command(call.run) : run_command(call.run);
  } catch (const InputError&) {
    const std::string meant = command_for(call.case_file);
    if (meant.empty()) throw;
    throw InputError(fmt::format("{0}:1:1: this is {1}, not a case; run 'rodfsi {2} {0}'", call.case_file,
                                 meant == "sweep" ? "a sweep file" : "an optimization", meant));
  }
}

int parse_and_dispatch(std::vector<std::string> arguments) {
  CLI::App app("Simulates soft, active filaments in viscous fluids.", "rodfsi");
  Invocation call;
  app.set_version_flag("--version", std::string("rodfsi ") + version());
  app.require_subcommand(1);
  app.footer(
      "To run a case:\n  rodfsi CASE [-o DIR] [--set KEY=VALUE]... [--resume] [--overwrite] [--threads N] [--quiet] "
      "[-- PETSC OPTIONS]\n\n"
      "To start:\n  rodfsi new microswimmer > mine.yaml && rodfsi mine.yaml\n\n"
      "Exit status: 0 done, 2 bad input, 3 the simulation failed, 4 a file could not be written.");
  add_commands(app, call);
  if (arguments.empty()) {
    fmt::print(stderr, "{}", app.help());
    return exit_bad_input;
  }

  if (const auto dashes = std::find(arguments.begin(), arguments.end(), "--"); dashes != arguments.end()) {
    call.run.petsc_options.assign(dashes + 1, arguments.end());
    arguments.erase(dashes, arguments.end());
  }
  std::vector<std::string> words{"-h", "--help", "--version"};
  for (const CLI::App* command : app.get_subcommands({})) words.push_back(command->get_name());
  if (arguments.empty() || std::find(words.begin(), words.end(), arguments.front()) == words.end())
    arguments.insert(arguments.begin(), "run");
  std::reverse(arguments.begin(), arguments.end());  // as CLI11 takes them
  try {
    app.parse(arguments);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    throw InputError(fmt::format("rodfsi: {}; see 'rodfsi --help'", error.what()));
  }
  const std::string command = app.get_subcommands().front()->get_name();
  int status = exit_done;
  // A sweep fills the cores with processes.
  with_threads(has_many_runs(command) ? 1 : call.threads, [&] { status = dispatch(command, call); });
  return status;
}

ExitStatus exit_status_of(const std::exception& error) {
  if (dynamic_cast<const InputError*>(&error) != nullptr) return exit_bad_input;
  return is_about_a_file(error) ? exit_cannot_write : exit_simulation_failed;
}

}  // namespace

int run_program(std::vector<std::string> arguments) {
  try {
    return parse_and_dispatch(std::move(arguments));
  } catch (const std::bad_alloc&) {
    print_message("error: out of memory; free some, or raise the limit of 'ulimit -v' or of the job");
    return exit_simulation_failed;
  } catch (const Failure& failure) {
    print_message(fmt::format("error: {}; {}", failure.what(), failure.remedy()));
    return exit_simulation_failed;
  } catch (const std::exception& error) {
    print_message(error.what());
    return exit_status_of(error);
  }
}

}  // namespace rodfsi
