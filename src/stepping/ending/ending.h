#pragma once

#include <optional>

#include "core/history/curves.h"
#include "stepping/ending/gauge_watch.h"
#include "stepping/lookahead.h"
#include "stepping/state.h"

namespace rodfsi {

/// When and why a run ends.
struct Stop {
  std::string until_meaning;  ///< of the rule that has decided it
  Until reason = Until::end;
  double time = 0;
  Vec2 window = Vec2::Zero();  ///< of the means, if the rule gives one
  double period = 0;           ///< if it has found one

  void serialize(Archive& archive);
};

/// Tells from the bodies' shapes and places when their motion has settled. Both are asked after each step.
class MotionWatch {
 public:
  MotionWatch() = default;
  MotionWatch(const MotionWatch&) = delete;
  MotionWatch& operator=(const MotionWatch&) = delete;
  virtual ~MotionWatch() = default;

  virtual void serialize(Archive& archive) = 0;
  [[nodiscard]] virtual std::optional<double> settled_period(const State& state) = 0;
  [[nodiscard]] virtual bool is_steady(const State& state, double last_jump) = 0;
};

/// Of that motion. It follows that of the steps, so that `converge` sees it too.
[[nodiscard]] double settling_tolerance(const TimeSettings& time);

/// Follows `time.until`. A condition is an event. A steady or periodic run goes on for one more step or period, which
/// is then its window.
class Ending final : public Component {
 public:
  /// The arguments must outlive it. Only a run that waits to settle needs a watch.
  Ending(const RunSettings& settings, const Columns& columns, const VariableHistory& variables, MotionWatch* watch);

  void serialize(Archive& archive) override;
  /// So that it starts afresh when it loads them.
  static void drop_from(Sections& sections) { sections.erase("stop"); }
  [[nodiscard]] StepReport attempt(const Observation& end) override;
  void commit(const Observation& end) override;

  [[nodiscard]] const Stop& stop() const { return stop_; }
  [[nodiscard]] double time() const {
    return stop_.reason == Until::end ? time_->end : std::min(stop_.time, time_->end);
  }

  /// Before the first step, once the columns have values. Returns whether the condition holds already.
  bool holds_at_start();
  /// After each row of the history.
  void watch(const State& state, const std::vector<Component*>& components, bool may_be_steady, double last_jump);
  /// The step after one that looked steady has shown a mode that grows.
  void deny_steady() {
    if (stop_.reason == Until::steady) stop_ = {time_->until_meaning};
  }
  /// Ends the run now if the condition would hold had the last step gone straight on up to this time.
  bool ends_before(double t, double now);

 private:
  [[nodiscard]] bool awaits_condition() const { return curves_ && stop_.reason == Until::end; }
  [[nodiscard]] static bool holds(double value) { return value != 0 && !std::isnan(value); }
  void finish_with(Until reason, double t, double length);

  const TimeSettings* time_;
  const Columns* columns_;
  const VariableHistory* variables_;
  MotionWatch* motion_;
  Stop stop_;
  std::optional<Lookahead> forcing_;
  GaugeWatch gauges_;
  std::optional<Curves> curves_;
  bool is_met_ = false;  ///< in the last try
  double cut_to_ = infinity;
};

}  // namespace rodfsi
