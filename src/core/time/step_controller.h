#pragma once

#include <span>

#include "core/archive.h"
#include "core/time/step_report.h"

namespace rodfsi {

/// Chooses the length and the order of each step from the reports on the last try. It knows no physics.
class StepController {
 public:
  struct Settings {
    double step = 0;       ///< the constant step, or the very first adaptive one; 0 to choose that
    double tolerance = 0;  ///< 0 for constant steps
    double max_step = 0;
    double shortest_step = 0;
    double transient = 0;  ///< see Step
    int highest_order = highest_bdf_order;
  };

  /// What it keeps from step to step.
  struct Memory {
    double next_step = 0;  ///< 0 for the usual one: the constant step, or the first after a start
    double last_step = 0;
    double forcing_time = 0;  ///< the `first` of the next step
    double started_at = 0;    ///< of its history
    double jumped_at = 0;
    int order = 1;
    int history = 0;

    void serialize(Archive& archive);
  };

  explicit StepController(const Settings& settings) : settings_(settings) {}

  void serialize(Archive& archive) { memory_.serialize(archive); }

  /// The next try. It lands on `end`, on the grid of constant steps, and on an event that a report has found.
  [[nodiscard]] Step propose(double t, double end) const;
  /// Whether this report lets the step stand, so that the next part may try it.
  [[nodiscard]] bool allows(const Step& step, const StepReport& report) const;
  /// Whether they all do. Either way it chooses the next try.
  [[nodiscard]] bool judge(const Step& step, std::span<const StepReport> reports);
  /// After a try that has failed.
  void shorten(const Step& step);
  void commit(const Step& step);
  /// Something has jumped at this time.
  void restart(double t);

  [[nodiscard]] bool is_adaptive() const { return settings_.tolerance > 0; }
  [[nodiscard]] const Memory& memory() const { return memory_; }
  /// The longest usual step that is no longer than this. They are eight to the octave, so that they change seldom, and
  /// not at all with rounding errors or the units.
  [[nodiscard]] double rounded_down(double dt) const;
  [[nodiscard]] bool is_too_short(double dt, double t) const { return dt < shortest_step(t); }
  [[nodiscard]] bool has_run_out(double t) const { return memory_.next_step > 0 && is_too_short(memory_.next_step, t); }

  /// For constant steps: the end of the one that t lies in, and that it has been reached in parts.
  [[nodiscard]] double next_on_grid(double t, double end) const;
  void end_parts() { memory_.next_step = 0; }

 private:
  [[nodiscard]] double shortest_step(double t) const;
  [[nodiscard]] double constant_end(double t, double end) const;
  [[nodiscard]] double adaptive_end(double t, double end) const;
  [[nodiscard]] bool follows_jump_closely(const Step& step) const;
  void choose_next(const Step& step, std::span<const StepReport> reports, bool is_accepted);
  void count_rejection(const Step& step);

  Settings settings_;
  Memory memory_;
  double event_ = infinity;  ///< within the step in hand, like the next
  int rejections_ = 0;
  double first_rejected_ = 0;  ///< the length of the first of those
};

}  // namespace rodfsi
