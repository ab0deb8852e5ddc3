#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "core/archive.h"
#include "coupling/component.h"
#include "stepping/ending/ending.h"
#include "stepping/forcing_error.h"
#include "stepping/settings.h"
#include "stepping/step_solver.h"
#include "stepping/variables/switches.h"

namespace rodfsi {

using Notify = std::function<void(const std::string&)>;

/// Tells the user of each kind of thing once in a run, however often that is resumed.
class Notices {
 public:
  explicit Notices(Notify notify) : notify_(std::move(notify)) {}

  void tell_once(const std::string& kind, const std::string& text) {
    if (std::find(told_of_.begin(), told_of_.end(), kind) != told_of_.end()) return;
    told_of_.push_back(kind);
    notify_(text);
  }

  void serialize(Archive& archive) { archive.section("notices", told_of_); }

 private:
  Notify notify_;
  std::vector<std::string> told_of_;
};

/// Takes a System through time. It needs a PetscSession.
class Stepper {
 public:
  /// Factorizations are dropped at every multiple of this many steps, so that a run that is resumed there repeats an
  /// unbroken one exactly.
  static constexpr int resume_interval = 20;

  /// The settings and the timers must outlive it.
  Stepper(const RunSettings& settings, System system, Timers& timers, Notify notify);
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;
  ~Stepper() = default;

  /// At t = 0, or from what an earlier one has saved.
  void start(const Sections* saved = nullptr);
  /// Loading throws a DamagedCheckpoint unless it could start from the sections. It solves and meshes nothing.
  void serialize(Archive& archive);

  [[nodiscard]] bool is_finished() const { return state_.steps > 0 && state_.t() >= ending_.time(); }
  /// Takes one step that ends no later than `limit`, or the one solve of a steady case. Throws a SimulationError that
  /// says why and when. If a constant step is taken in parts, `after_part` is called after each but the last.
  void step(double limit = infinity, const std::function<void()>& after_part = {});
  /// The forcing has jumped since the last step, in a way that no formula foretold.
  void note_jump() { controller_.restart(state_.t()); }

  [[nodiscard]] const State& state() const { return state_; }
  [[nodiscard]] Instant now() const { return {state_.t(), &solver_.variables().history()}; }
  [[nodiscard]] const Vector& initial_inner() const { return initial_inner_; }
  /// The last try, which after step() has returned is that step, with all its parts. The columns show it.
  [[nodiscard]] const Observation& seen() const { return seen_; }
  [[nodiscard]] const Columns& columns() const { return columns_; }
  [[nodiscard]] const Stop& stop() const { return ending_.stop(); }

 private:
  /// Why a constant step has given way.
  enum class Shortened { no, for_contact, to_get_through };

  Shortened advance(double limit);
  [[nodiscard]] Step plan(double limit);
  [[nodiscard]] std::vector<StepReport> attempt(const Step& step);
  void commit();

  void finish_in_parts(double limit, const std::function<void()>& after_part);
  void solve_steady();
  void apply_nudges();
  void heed_components();
  void tell(const Warning& warning);
  [[noreturn]] void fail(const Failure& failure, const std::string& context = "") const;

  const RunSettings* settings_;
  System system_;
  Timers* timers_;
  Notices notices_;
  State state_;
  Observation seen_;
  Columns columns_;
  StepController controller_;
  StepSolver solver_;
  Switches switches_;
  Ending ending_;
  ForcingError* forcing_ = nullptr;
  std::vector<std::unique_ptr<Component>> owned_;
  std::vector<Component*> components_;  ///< all, in the order in which they attempt a step
  Vector initial_inner_;
  std::optional<DeadEnd> dead_end_;  ///< ends the run at the next step, once this state has been recorded
};

/// The history's columns, in their order. They refer to the bodies, the components and the observation.
[[nodiscard]] Columns declare_columns(const RunSettings& settings, const Bodies& bodies,
                                      const std::vector<Component*>& components, const Observation& seen);

}  // namespace rodfsi
