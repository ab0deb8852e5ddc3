#pragma once

#include "case/case.h"
#include "report/snapshots/snapshots.h"
#include "results/checkpoint/checkpoint.h"
#include "results/folder.h"
#include "results/frames/frames.h"
#include "results/summary.h"
#include "stepping/stepper.h"

namespace rodfsi {

/// Keeps a result folder up to date as a run goes. It refers to the folder and the case, which must outlive it.
class Recorder {
 public:
  /// Goes on from a checkpoint's two sections, and drops what was written after them. Empty ones start a new run.
  Recorder(const ResultFolder& folder, const Case& simulated, const Recorded& start, const State& state);

  /// Takes the stepper's state before its first step, and after each.
  void record(Stepper& stepper);

  void add_notice(const std::string& notice) { notices_.push_back(notice); }
  [[nodiscard]] bool has_notice(const std::string& notice) const {
    return std::find(notices_.begin(), notices_.end(), notice) != notices_.end();
  }

  /// What the means so far leave in doubt. A completed run's summary has it among its warnings.
  [[nodiscard]] std::optional<std::string> doubt() const { return averager_.doubt(); }

  /// Writes how the run has ended, and its report. There is no stepper if that could not be made.
  Summary finish(Stepper* stepper, Status status, const std::string& message);

 private:
  void append_to_history(const std::string& text);
  void take_pictures(const Stepper& stepper, const Vector& q, double t);
  void take_last_snapshot(const Stepper* stepper);
  void prepare_checkpoint(Stepper& stepper);
  void write_checkpoint();
  [[nodiscard]] Summary summarize(Stepper* stepper, Status status, const std::string& message) const;

  const ResultFolder* folder_;
  const Case* case_;
  double earlier_seconds_;
  Stopwatch running_;
  std::vector<std::string> notices_;

  std::vector<std::string> column_names_;
  OutputFile history_;
  FileMark history_mark_;
  Averager averager_;
  Frames frames_;
  Snapshots snapshots_;

  std::optional<Sections> pending_;  ///< the latest checkpoint, if it is not on disk yet
  Stopwatch since_checkpoint_;
  double checkpoint_cost_ = 0;
};

}  // namespace rodfsi
