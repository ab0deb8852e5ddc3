#pragma once

#include "case/case.h"
#include "model/model_run.h"
#include "results/checkpoint/checkpoint.h"
#include "results/folder.h"
#include "results/frames/frames.h"
#include "results/history_file.h"
#include "results/report/snapshots/snapshots.h"
#include "results/summary.h"
#include "results/timed_table.h"

namespace rodfsi {

/// See Summary.
struct RunEnd {
  Status status = Status::running;
  std::string message;
  bool can_retry = false;
};

/// Keeps a result folder up to date as a run goes. It refers to the folder and the case, which must outlive it.
class Recorder {
 public:
  /// Goes on from a checkpoint, if there is one, and drops what was written after it.
  Recorder(ResultFolder& folder, const Case& simulated, const Sections* checkpoint);

  /// Takes the run's state before its first step, and after each.
  void record(ModelRun& run);
  /// Takes the frames within a part of a step, which the parts after it no longer tell of.
  void record_part(const ModelRun& run);

  void add_notice(const std::string& notice) { notices_.push_back(notice); }
  [[nodiscard]] bool has_notice(const std::string& notice) const {
    return std::find(notices_.begin(), notices_.end(), notice) != notices_.end();
  }

  /// Writes the last checkpoint, and tells how the run has ended. There is no run if that could not be made.
  [[nodiscard]] Summary conclude(ModelRun* run, const RunEnd& end);
  /// Writes that, and the report.
  Summary finish(ModelRun* run, Summary summary);
  [[nodiscard]] double wall_seconds() const { return earlier_seconds_ + running_.seconds(); }

 private:
  Recorder(ResultFolder& folder, const Case& simulated, const Sections* checkpoint, const Recorded& start);

  [[nodiscard]] Vec2 window_of(const ModelRun* run) const;
  void follow_mean_flow(const ModelRun& run);
  void write_mean_flow() const;
  void add_tables(const ModelRun& run, FrameTime moment, const std::vector<PointSet>& point_sets);
  void take_pictures_of_step(const ModelRun& run);
  void take_pictures(const ModelRun& run, FrameTime moment, bool wants_frame);
  void take_last_snapshot(const ModelRun* run);
  void prepare_checkpoint(ModelRun& run);
  void write_checkpoint();
  [[nodiscard]] Summary summarize(ModelRun* run, const RunEnd& end) const;

  ResultFolder* folder_;
  const Case* case_;
  double earlier_seconds_;
  Stopwatch running_;
  std::vector<std::string> notices_;

  HistoryFile history_;
  Averager averager_;
  Frames frames_;
  Snapshots snapshots_;
  TimedTable shapes_;
  TimedTable tracers_;
  std::optional<MeanFlow> mean_flow_;

  std::optional<Sections> pending_;  ///< the latest checkpoint, if it is not on disk yet
  Stopwatch since_checkpoint_;
  double checkpoint_cost_ = 0;
};

}  // namespace rodfsi
