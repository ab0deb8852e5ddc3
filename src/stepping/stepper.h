#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "coupling/flow_medium.h"
#include "stepping/step_control.h"

namespace rodfsi {

/// All that it takes to go on with a simulation.
struct SavedState {
  State state;
  Mesh mesh;
  Vector mesh_placed_at;
  std::vector<std::vector<double>> fitted_nodes;  ///< of each rod
};

/// Takes a model through time. It needs a PetscSession.
class Stepper {
 public:
  using Notify = std::function<void(const std::string&)>;

  /// Factorizations are dropped at every multiple of this many steps, so that a run that is resumed there repeats an
  /// unbroken one exactly.
  static constexpr int resume_interval = 20;

  Stepper(Model model, Notify notify, std::optional<SavedState> saved = std::nullopt);
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;
  ~Stepper() = default;

  [[nodiscard]] bool is_finished() const { return state_.steps > 0 && state_.t >= model_.time.end; }

  /// Takes one step, or the one solve of a steady case. Throws a SimulationError that says why and when.
  void step();

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const Scene& scene() const { return scene_; }
  [[nodiscard]] const State& state() const { return state_; }
  [[nodiscard]] const Record& record() const { return record_; }
  [[nodiscard]] Timers& timers() { return timers_; }
  [[nodiscard]] SavedState save() const;

  /// The last step's flow around the rods at q; nothing if the model solves no flow.
  [[nodiscard]] std::optional<FlowMedium::Picture> picture(const Vector& q) const;

 private:
  /// Why a constant step has given way.
  enum class Shortened { no, for_contact, to_get_through };

  [[noreturn]] void fail(const Failure& failure, const std::string& context = "") const;
  void resume(SavedState saved);
  void solve_steady();
  Shortened take_step();
  void finish_in_parts(double from);
  [[nodiscard]] bool try_step(const Span& span);
  [[nodiscard]] Solution solve(const Stage& stage, const Span& span, bool may_restart);
  void require_balanced(const Solution& solution) const;
  void advance(const Span& span, const Stage& stage, Scheme scheme, Solution solution);
  [[nodiscard]] bool is_news(const std::string& kind);
  void warn_once(const std::string& kind, const std::optional<std::string>& warning);
  void observe(std::optional<Rates> rates);
  [[nodiscard]] double forcing_work(const Span& span, const Stage& stage, Scheme scheme, const Vector& q,
                                    double energy) const;

  Model model_;
  Notify notify_;
  Timers timers_;
  Scene scene_;
  Structure structure_;
  std::unique_ptr<Medium> medium_;
  FlowMedium* flow_ = nullptr;  ///< the medium, if it is a flow
  CoupledSolver solver_;
  StepControl control_;

  State state_;
  Record record_;
  std::optional<Failure> dead_end_;  ///< ends the run at the next step, once this state has been recorded
};

}  // namespace rodfsi
