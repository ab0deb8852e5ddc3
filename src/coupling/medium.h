#pragma once

#include <optional>
#include <vector>

#include "fluid/boundary_conditions.h"
#include "fluid/sampling.h"

namespace rodfsi {

/// A velocity node that a rod carries. Its velocity is `induced` times that of the coordinates from the first on.
struct WetNode {
  int dof;
  int first_coordinate;
  Eigen::Matrix2Xd induced;
};

/// What the medium reports of a solved step.
struct MediumReport {
  double dissipation = 0;
  std::optional<double> pressure_power;
  double input_power = 0;  ///< through its own boundaries and its body force
  std::vector<BoundaryTotals> boundaries;
  std::vector<std::optional<FlowSample>> probes;

  std::vector<double> rod_pressures;  ///< the mean around each rod, if any of them can change its area

  /// The net force on a motion that nothing resists, over the viscosity, if it is more than an error.
  double drift = 0;

  /// Whether much of the flow is driven by what the pressure fails to balance of a body force.
  bool has_false_flow = false;
};

/// What resists the rods: a Stokes flow, or a local friction. Its state is a vector of nodal values, the `flow`, of
/// which the rods carry some, some are prescribed, and the rest are free.
class Medium {
 public:
  Medium() = default;
  Medium(const Medium&) = delete;
  Medium& operator=(const Medium&) = delete;
  virtual ~Medium() = default;

  /// Fits the medium around the rods at q, with its data at time t. Returns true if that has changed its nodes;
  /// `flows` then holds only the first flow, carried over to the new ones.
  virtual bool place(const Vector& q, double t, std::vector<Vector>& flows) = 0;

  [[nodiscard]] virtual const DofMap& free_values() const = 0;
  [[nodiscard]] virtual const std::vector<WetNode>& wet_nodes() const = 0;

  /// A typical force per velocity, which scales the equations.
  [[nodiscard]] virtual double resistance() const = 0;
  [[nodiscard]] virtual bool is_linear() const = 0;

  /// The nodal forces that it takes to keep the flow up. Valid until the next call.
  [[nodiscard]] virtual const Vector& residual(const Vector& flow) = 0;

  /// The size of scaled residual that would change the last evaluated flow by as much as it is.
  [[nodiscard]] virtual double residual_scale(const Vector& flow) const = 0;

  virtual void linearize(const Vector& flow) = 0;
  virtual void tangent_times(const Vector& v, Vector& result) const = 0;
  [[nodiscard]] virtual const SparseMatrix& symmetric_tangent() const = 0;

  /// For each free unknown, a small shift of the scaled tangent's diagonal that makes it quasi-definite.
  [[nodiscard]] virtual Vector diagonal_shift() const = 0;

  /// Of the last evaluated flow.
  [[nodiscard]] virtual MediumReport report(const Vector& flow) const = 0;
};

}  // namespace rodfsi
