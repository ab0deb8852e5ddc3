#pragma once

#include "coupling/component.h"
#include "stepping/scheme.h"

namespace rodfsi {

/// The bodies' error in a step. It counts against the size of their recent motion, so a tiny beat gets as many steps a
/// period as a large one. All distances are in lengths of the body that moves.
class MotionError final : public Component {
 public:
  struct Memory {
    double size = 0;          ///< of the recent motion
    double extent = 0;        ///< the farthest that a body has been from its start
    double roughness = 0;     ///< of the last contact, as a distance
    double longest_move = 0;  ///< of a step; 0 for no limit
    int remesh_steps = 0;     ///< steps to come whose history holds a new mesh
    int contact_steps = 0;    ///< likewise, a contact

    void serialize(Archive& archive) {
      archive.section("motion error", size, extent, roughness, longest_move, remesh_steps, contact_steps);
    }
  };

  /// The arguments must outlive it.
  MotionError(const TimeSettings& time, const Structure& structure, const State& state);

  void serialize(Archive& archive) override { memory_.serialize(archive); }
  void start(const Observation& now) override;
  [[nodiscard]] StepReport attempt(const Observation& end) override;
  void commit(const Observation& end) override;

 private:
  [[nodiscard]] double size_of_motion(const Observation& end) const;
  /// These are in tolerances.
  [[nodiscard]] double smooth_error(const Vector& miss, const Vector& move, double scale) const;
  [[nodiscard]] double noisy_error(const Vector& miss, double scale) const;
  [[nodiscard]] StepReport estimate(const Observation& end) const;
  void note_contact(const Vector& q);

  const TimeSettings* time_;
  const Structure* structure_;
  const State* state_;
  double rounding_ = 0;  ///< of the coordinates
  int remeshes_ = 0;     ///< up to the last step
  Memory memory_;
};

/// By this factor a step, the size of a motion that has stopped is forgotten.
inline constexpr double size_memory = 0.98;

}  // namespace rodfsi
