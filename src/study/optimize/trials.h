#pragma once

#include "study/optimize/optimum.h"

/// From a point of the search to a run of the case, and from that run to its merit.
namespace rodfsi {

class TrialMaker {
 public:
  /// Throws an InputError if the case lacks a result that the problem names. The problem must outlive it.
  explicit TrialMaker(const Problem& problem);

  /// The user's guess, or the case's own values.
  [[nodiscard]] SearchPoint start() const;

  /// Whether the case has an `accuracy`.
  [[nodiscard]] bool is_checked() const { return is_checked_; }
  /// Later runs get these overrides.
  void use_settings(std::vector<std::string> settings) { settings_ = std::move(settings); }

  /// A run for each point. One whose case is refused says so, and has failed from the start.
  [[nodiscard]] CheckedSweep plan(const std::vector<SearchPoint>& points) const;

  [[nodiscard]] Trial appraise(const SearchPoint& point, const PlannedRun& run, const Summary& summary) const;

 private:
  void require_names(const Case& loaded) const;
  /// Throws a BadValue if it has none.
  [[nodiscard]] double value_of(const std::string& name, const Trial& trial) const;

  const Problem* problem_;
  Parameters parameters_;
  bool is_checked_ = false;
  std::vector<std::string> settings_;
  Settings own_settings_;  ///< empty if the case needs its varied keys
};

}  // namespace rodfsi
