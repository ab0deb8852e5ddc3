#pragma once

#include <optional>
#include <vector>

#include "core/system/files.h"
#include "results/manifest.h"

namespace rodfsi {

struct Case;

/// What a run writes into its folder.
namespace files {
inline constexpr const char* checkpoint = "checkpoint";
inline constexpr const char* older_checkpoint = "checkpoint.older";
inline constexpr const char* history = "history.csv";
inline constexpr const char* summary = "summary.json";
inline constexpr const char* resolved_case = "case.yaml";
inline constexpr const char* report = "report.html";
inline constexpr const char* snapshots = "snapshots.jsonl";
inline constexpr const char* shapes = "shapes.csv";
inline constexpr const char* tracers = "tracers.csv";
inline constexpr const char* mean_flow = "mean_flow.vtu";
inline constexpr const char* mean_flow_sketch = "mean_flow.json";
inline constexpr const char* waveforms = "waveforms.json";
inline constexpr const char* frames = "frames";
inline constexpr const char* lock = ".lock";
/// The folder of the runs that give the error bars, and the case as it was before it was refined.
inline constexpr const char* companions = ".rodfsi-companions";
inline constexpr const char* unrefined_case = ".unrefined.yaml";

// What the studies write into theirs.
inline constexpr const char* convergence = "converge.json";
inline constexpr const char* sweep_table = "sweep.csv";
inline constexpr const char* optimum = "optimum.json";
inline constexpr const char* best_case = "best.yaml";

/// Whether it is the case, or a copy of a file that the case reads.
[[nodiscard]] bool is_of_case(const std::string& name);
/// Whether it is a series for ParaView, or a frame of one.
[[nodiscard]] bool is_of_series(const std::string& name);
/// The hidden twin of a file of the case, which stays as it is when the user edits that.
[[nodiscard]] std::string original_of(const std::string& name);
}  // namespace files

/// A result folder, made if need be, and locked against other processes for as long as this lives.
class ResultFolder {
 public:
  ResultFolder(const Path& path, const Notify& notify);

  /// False where the file system has no locks.
  [[nodiscard]] bool is_guarded() const { return !lock_ || lock_->is_enforced(); }

  [[nodiscard]] const Path& path() const { return manifest_.folder(); }
  [[nodiscard]] Path operator/(const Path& name) const { return path() / name; }
  [[nodiscard]] Manifest& manifest() { return manifest_; }
  [[nodiscard]] const Manifest& manifest() const { return manifest_; }

  /// Throws an InputError if the run would take the place of a file that it reads, or of any file of the user's in a
  /// folder that holds no run.
  void require_room_for(const Case& simulated, const Path& case_file) const;

  /// Writes the resolved case, and the copies of its files.
  void store_case(const Case& simulated);
  /// One of them, with its original.
  void store_input(const std::string& name, std::string_view content);

  /// Moves an earlier run, with the case that made it, to previous-1, previous-2, ..., and tells of that.
  void keep_earlier_run();
  void delete_earlier_run();

 private:
  [[nodiscard]] std::vector<std::string> run_files() const;

  std::optional<ByteLock> lock_;  ///< none in a folder that nobody can write to
  Notify notify_;
  Manifest manifest_;
};

}  // namespace rodfsi
