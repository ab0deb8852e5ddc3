#include "study/sweep/slurm.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>
#include <regex>
#include <span>

#include "core/system/spawn.h"
#include "input/node.h"
#include "input/text.h"
#include "rodfsi/errors.h"

namespace rodfsi {
namespace {

constexpr const char* slurm_folder = "slurm";
constexpr const char* jobs_file = "arrays.txt";
constexpr std::size_t default_array_size = 1001;
constexpr std::size_t default_job_count = 10000;

struct Reply {
  bool started = false;
  bool succeeded = false;
  std::string output;
};

enum class Complaints { shown, hidden };

/// Runs one of Slurm's commands for a cluster, or for the local one, and waits for it. Variables that the user has set
/// for their own commands would hide jobs from it.
Reply ask(std::vector<std::string> words, const std::string& cluster, Complaints complaints) try {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return {};
  const Descriptor reading(ends[0]);
  Descriptor writing(ends[1]);
  if (!cluster.empty()) words.insert(words.begin() + 1, "--clusters=" + cluster);
  Command command{.program = words.front(), .words = words, .shared = {{writing.number(), STDOUT_FILENO}}};
  if (words.front() != "sbatch")
    command.environment = environment_variables({"SQUEUE_", "SCANCEL_", "SLURM_CLUSTERS="});
  if (complaints == Complaints::hidden) command.silenced = {STDERR_FILENO};
  const pid_t child = spawn(std::move(command));
  writing.close();
  Reply answer{.started = true};
  std::array<char, 4096> block{};
  for (ssize_t size = 0; (size = read(reading.number(), block.data(), block.size())) > 0;)
    answer.output.append(block.data(), size);
  answer.succeeded = wait_for(child) == 0;
  return answer;
} catch (const std::system_error&) {
  return {};
}

/// The first cluster that the options or the environment name to sbatch, or nothing.
std::string cluster_asked_for(const std::vector<std::string>& options) {
  const char* variable = std::getenv("SBATCH_CLUSTERS");
  if (variable == nullptr) variable = std::getenv("SLURM_CLUSTERS");
  std::string names = variable != nullptr ? variable : "";
  for (std::size_t k = 0; k < options.size(); ++k) {
    std::smatch found;
    if (!std::regex_match(options[k], found, std::regex("-M(.*)|--clusters?(?:=(.*))?"))) continue;
    names = found.str(1) + found.str(2);
    if (names.empty() && k + 1 < options.size()) names = options[k + 1];
  }
  return names.substr(0, names.find(','));
}

std::optional<std::size_t> number_after(const std::string& text, const std::string& name) {
  const std::size_t start = text.find_first_not_of(" =", std::min(text.find(name), text.size()) + name.size());
  std::size_t number = 0;
  if (start == std::string::npos) return std::nullopt;
  const bool is_number = std::from_chars(text.data() + start, text.data() + text.size(), number).ec == std::errc();
  return is_number ? std::optional(number) : std::nullopt;
}

/// The most tasks in an array whose indices start at 0.
std::size_t array_size_limit(const std::string& config) {
  const std::size_t indices = number_after(config, "MaxArraySize").value_or(default_array_size);
  const std::size_t limit = std::min(indices, number_after(config, "max_array_tasks").value_or(indices));
  if (limit == 0) throw InputError("this cluster allows no job arrays; use --prepare, --only and --gather");
  return limit;
}

/// Every task counts against MaxJobCount, as does every other job that Slurm still remembers. Half of the room stays
/// for other people.
std::size_t task_limit(const std::string& config, const std::string& cluster) {
  const std::size_t most = number_after(config, "MaxJobCount").value_or(default_job_count);
  const std::string jobs =
      ask({"squeue", "--all", "--array", "--states=all", "--noheader", "--format=%i"}, cluster, Complaints::hidden)
          .output;
  const auto present = static_cast<std::size_t>(std::count(jobs.begin(), jobs.end(), '\n'));
  return std::max<std::size_t>((most - std::min(present, most)) / 2, 1);
}

/// A failed run does not stop its task, but a signal does.
std::string task_script(std::span<const int> runs, std::size_t runs_per_task, const std::string& sweep) {
  const std::string list = fmt::format("set -- {}\n", fmt::join(runs, " "));
  if (runs_per_task == 1) return fmt::format("{}shift \"$SLURM_ARRAY_TASK_ID\"\nexec {} --only \"$1\"\n", list, sweep);
  return list + fmt::format(R"(shift $((SLURM_ARRAY_TASK_ID * {0}))
stopped=0 worst=0 left={0}
trap stopped=1 TERM
while [ $# -gt 0 ] && [ $left -gt 0 ] && [ $stopped = 0 ]; do
  {1} --only "$1" || worst=$?
  left=$((left - 1))
  shift
done
exit $worst
)",
                            runs_per_task, sweep);
}

std::string shell_word(std::string text) {
  replace_all(text, "'", "'\\''");
  return "'" + text + "'";
}

void require_free_options(const std::vector<std::string>& options) {
  for (const std::string& option : options) {
    if (option.starts_with("-a") || option.starts_with("--arr") || option.starts_with("--wrap"))
      throw InputError("rodfsi: the sweep makes the array and its script itself; remove " + quote(option));
  }
}

/// In a log's name a backslash is an escape, and keeps Slurm from putting in the job's number.
bool has_backslash(const Path& folder) {
  return folder.native().find('\\') != std::string::npos;
}

/// In such a folder one log has Slurm's own messages, and each script opens the log of its task.
std::string log_option(const Path& folder, const char* log) {
  std::string name = folder.string();
  if (has_backslash(folder)) {
    replace_all(name, "\\", "\\\\");
    return "--output=" + name + "/slurm.log";
  }
  replace_all(name, "%", "%%");
  return "--output=" + name + "/" + log;
}

std::string script_header(const Path& folder, const char* log) {
  return "#!/bin/sh\n" + (has_backslash(folder) ? fmt::format("exec >>{}/\"{}\" 2>&1\n", shell_word(folder), log) : "");
}

/// Returns the job's number, or nothing if sbatch has succeeded without telling it. The user's options override the
/// defaults, but not the job's own. All jobs go to the cluster that has taken the first.
std::string submit(const SlurmRequest& request, const Path& script, const char* log, const std::string& own_option,
                   std::string& cluster) {
  std::vector<std::string> words{"sbatch", "--job-name=rodfsi", "--requeue", "--open-mode=append",
                                 log_option(script.parent_path(), log)};
  std::ranges::copy_if(request.sbatch_options, std::back_inserter(words), [](const std::string& option) {
    return option != "-Q" && !option.starts_with("--qu");  // --quiet would hide the number
  });
  if (!cluster.empty()) words.push_back("--clusters=" + cluster);
  words.insert(words.end(), {own_option, "--parsable", script.string()});
  const Reply answer = ask(words, "", Complaints::shown);
  if (!answer.started)
    throw InputError("rodfsi: cannot start 'sbatch'; use --slurm on a cluster's login node, or leave it out");
  if (!answer.succeeded)
    throw InputError(
        "rodfsi: sbatch did not take the job, so nothing is queued; check the options after '--', or "
        "raise --runs-per-task if you may not have so many jobs");
  // A site's plugin may print lines of its own before the number.
  std::smatch found;
  if (!std::regex_search(answer.output, found, std::regex(R"((?:^|\n)(\d+)(?:;(\S+))?\s*$)"))) return {};
  cluster = found.str(2);
  return found.str(1);
}

}  // namespace

SlurmJobs submit_to_slurm(const SweepFolder& sweep_folder, const SlurmRequest& request) {
  require_free_options(request.sbatch_options);
  const Path folder = std::filesystem::canonical(sweep_folder.path());
  const std::string sweep = shell_word(request.program) + " sweep " + shell_word(folder);
  const std::string asked_for = cluster_asked_for(request.sbatch_options);
  const std::string config = ask({"scontrol", "show", "config"}, asked_for, Complaints::hidden).output;
  SlurmJobs jobs{.logs = sweep_folder.path() / slurm_folder};
  jobs.runs_per_task =
      request.runs_per_task > 0 ? request.runs_per_task : 1 + (request.runs.size() - 1) / task_limit(config, asked_for);
  const std::size_t limit = array_size_limit(config) * jobs.runs_per_task;
  make_directories(jobs.logs);
  const auto store = [&](const std::string& name, const std::string& text) {
    sweep_folder.write([&](Manifest& manifest) { manifest.write(Path(slurm_folder) / name, text); });
    return folder / slurm_folder / name;
  };
  try {
    for (std::size_t first = 0; first < request.runs.size(); first += limit) {
      const auto runs = std::span(request.runs).subspan(first, std::min(limit, request.runs.size() - first));
      const std::string throttle = request.at_once > 0 ? fmt::format("%{}", request.at_once) : "";
      const Path script = store(fmt::format("array-{}.sh", jobs.arrays.size() + 1),
                                script_header(folder / slurm_folder, "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.log") +
                                    task_script(runs, jobs.runs_per_task, sweep));
      const std::string id =
          submit(request, script, "%A_%a.log",
                 fmt::format("--array=0-{}{}", (runs.size() - 1) / jobs.runs_per_task, throttle), jobs.cluster);
      if (!id.empty()) jobs.arrays.push_back(id);
      store(jobs_file, fmt::format("{};{}", fmt::join(jobs.arrays, ","), jobs.cluster));
      if (id.empty()) {
        throw InputError(
            "rodfsi: sbatch has not told the array's number, so it may be queued without the rest; look with squeue, "
            "and "
            "remove the option after '--' that silences it");
      }
    }
    jobs.gather =
        submit(request,
               store("gather.sh", script_header(folder / slurm_folder, "gather-$SLURM_JOB_ID.log") + "exec " + sweep +
                                      " --gather\n"),
               "gather-%j.log", fmt::format("--dependency=afterany:{}", fmt::join(jobs.arrays, ":")), jobs.cluster);
  } catch (const std::runtime_error&) {
    for (const std::string& id : jobs.arrays) ask({"scancel", id}, jobs.cluster, Complaints::shown);
    throw;
  }
  return jobs;
}

void require_no_slurm_jobs(const Path& folder) {
  const Path file = folder / slurm_folder / jobs_file;
  const std::optional<std::string> stored = read_file(file);
  if (!stored) return;
  std::string ids = stored->substr(0, stored->find(';'));
  const std::string cluster = stored->substr(std::min(ids.size() + 1, stored->size()));
  // It lists all jobs, since to ask for one that Slurm has forgotten is a failure too.
  const Reply queue = ask({"squeue", "--all", "--noheader", "--format=%o"}, cluster, Complaints::shown);
  if (queue.started && !queue.succeeded) {
    throw InputError(fmt::format(
        "squeue has failed, so tasks of the sweep in '{}' may still be queued; try again, or delete '{}' if none is",
        folder.string(), file.string()));
  }
  if (queue.output.find((std::filesystem::canonical(folder) / slurm_folder / "array-").string()) == std::string::npos)
    return;
  replace_all(ids, ",", " ");
  throw InputError(fmt::format("Slurm still has tasks of the sweep in '{}'; wait for them, or run 'scancel {}{}'",
                               folder.string(), cluster.empty() ? "" : "--clusters=" + cluster + " ", ids));
}

}  // namespace rodfsi
