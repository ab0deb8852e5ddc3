#pragma once

#include "media/transported_field.h"

namespace rodfsi {

/// A stress that remembers the flow. Within a step it is a function of that step's flow, so Newton's method solves for
/// both at once.
class CarriedStress {
 public:
  CarriedStress() = default;
  CarriedStress(const CarriedStress&) = delete;
  CarriedStress& operator=(const CarriedStress&) = delete;
  virtual ~CarriedStress() = default;

  /// Before each solve. The bodies are where they are predicted to be, and there is no flow yet.
  virtual void expect(const FlowStep& step) = 0;

  /// Adds the nodal forces that it takes to keep this flow up. Throws a StepFailure.
  virtual void add_forces(const Vector& flow, Vector& forces) = 0;
  virtual void linearize(const Vector& flow) = 0;
  virtual void add_tangent_times(const Vector& v, Vector& result) = 0;
  /// A symmetric viscosity that is like that tangent on one cell; see AddedViscosity.
  [[nodiscard]] virtual Eigen::Matrix4d viscosity(int cell) const = 0;

  struct Powers {
    double dissipation = 0;
    double input = 0;  ///< through the sides that the fluid crosses
  };
  /// Of the last flow.
  [[nodiscard]] virtual Powers powers() const = 0;

  /// Adds those of the last flow's stress.
  virtual void add_errors(const FramedMesh& at, std::vector<CellError>& errors) const = 0;

  /// A steady case solves again and again, over ever longer steps. After a solve this tells whether it was the last.
  [[nodiscard]] virtual bool settle() = 0;
  /// After one that failed. Throws a Failure if shorter steps are no hope.
  virtual void retreat() = 0;
};

}  // namespace rodfsi
