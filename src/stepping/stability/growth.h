#pragma once

#include "coupling/component.h"
#include "stepping/settings.h"
#include "stepping/stability/arnoldi.h"

namespace rodfsi {

/// Follows the mode that grows fastest, however small it is, so that no long implicit step damps it. A mode that the
/// motion lacks altogether gets a nudge.
class Growth final : public Component {
 public:
  /// Gives the linearization about the step in hand, for a step of this length.
  using Linearize = std::function<LinearStep(double length)>;

  /// The arguments must outlive it.
  Growth(const TimeSettings& time, const Structure& structure) : time_(&time), structure_(&structure) {}

  void serialize(Archive& archive) override;

  [[nodiscard]] bool has_mode() const { return memory_.rate > 0; }
  /// The next step looks for modes that grow within the run, whatever the stiffness says.
  void test_next_step(bool wanted) { is_test_ = wanted; }
  [[nodiscard]] bool is_test() const { return is_test_; }

  /// After a solve. Returns whether it has linearized, which leaves the medium elsewhere.
  bool examine(const Stage& stage, const Solution& solution, const Linearize& linearize);
  [[nodiscard]] StepReport attempt(const Observation& end) override;
  void commit(const Observation& end) override;
  [[nodiscard]] std::vector<Warning> warnings() const override { return warnings_; }

  /// A change of the coordinates that is due after the last step, or nothing.
  [[nodiscard]] Vector take_nudge() { return std::exchange(nudge_, {}); }

 private:
  struct Memory {
    double rate = 0;     ///< of growth; 0 if there is no such mode
    double size = 0;     ///< of its complex rate
    Vector shape;        ///< of the coordinates
    double bound = 0;    ///< the rate that the stiffness ruled out when the modes were found
    int age = 0;         ///< steps since then
    double e_folds = 0;  ///< by which it should have grown, while the motion has lacked it
    bool is_nudged = false;
    double false_rate = 0;  ///< of a mode that even a nudge has not brought out
    bool is_in_contact = false;
    double facet_rate = 0;  ///< of a mode that has come and gone in this contact, as at each facet of the polygons

    static auto fields(auto& v) {
      return std::tie(v.rate, v.size, v.shape, v.bound, v.age, v.e_folds, v.is_nudged, v.false_rate, v.is_in_contact,
                      v.facet_rate);
    }
  };

  void choose_mode(const std::vector<Eigenmode>& modes, const Vector& velocity);
  void nudge();

  const TimeSettings* time_;
  const Structure* structure_;
  Memory memory_;  ///< a try that is rejected still tells of the modes
  bool is_test_ = false;
  Vector nudge_;
  std::vector<Warning> warnings_;
};

}  // namespace rodfsi
