#pragma once

#include "api/saved_state.h"
#include "api/steered_case.h"
#include "model/model_run.h"

namespace rodfsi {

/// A run whose parameters may jump, and that can go back to any state that it was in. It needs a PetscSession.
class SteeredRun {
 public:
  SteeredRun(SteeredCase steered, Notify warn);
  SteeredRun(const SteeredRun&) = delete;
  SteeredRun& operator=(const SteeredRun&) = delete;
  ~SteeredRun() = default;

  [[nodiscard]] const Case& simulated() const { return case_.plain(); }
  [[nodiscard]] const ModelRun& current() const { return *run_; }
  [[nodiscard]] const Stepper& stepper() const { return run_->stepper(); }

  /// It takes effect with the next step.
  void set_parameter(const std::string& name, double value);
  /// The case must have it.
  [[nodiscard]] double parameter(const std::string& name) const;

  /// After an InputError all is as it was. After any other exception only restore() helps.
  void step(double limit);
  [[nodiscard]] bool has_failed() const { return has_failed_; }

  [[nodiscard]] SavedState save() const { return {case_.stored(), journal_, set_}; }
  void restore(const SavedState& saved);

 private:
  [[nodiscard]] bool has_new_values() const;
  [[nodiscard]] Sections snapshot() const;
  [[nodiscard]] std::unique_ptr<ModelRun> make_run(const Constants& live, const Sections* saved);
  void start_from(ReplayLog journal);
  void take_step(double limit);
  void replay(const ReplayLog& journal);

  SteeredCase case_;
  Notify warn_;
  bool is_replaying_ = false;
  bool has_failed_ = false;
  Constants set_;
  Constants live_;  ///< those, and what follows from them
  std::unique_ptr<ModelRun> run_;
  ReplayLog journal_;
};

}  // namespace rodfsi
