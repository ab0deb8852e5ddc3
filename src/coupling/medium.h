#pragma once

#include <vector>

#include "core/archive.h"
#include "core/dof_map.h"
#include "core/sparse.h"
#include "coupling/stage.h"

namespace rodfsi {

/// A node of the medium that a body carries. Its values, from `dof` on, are `induced` times the velocity of the
/// coordinates from the first on. Several nodes may add up at one value.
struct WetNode {
  int dof;
  int first_coordinate;
  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> induced;
};

/// The medium's share of the energy balance.
struct MediumPowers {
  double dissipation = 0;
  double pressure = 0;
  double input = 0;           ///< through its own boundaries and its body force
  std::vector<double> slips;  ///< of each body, if any of them has a slip
};

/// What resists the bodies: a Stokes flow, with or without a mesh, or a local friction. Its state is a vector of nodal
/// values, the `flow`, of which the bodies carry some, some are prescribed, and the rest are free.
class Medium {
 public:
  Medium() = default;
  Medium(const Medium&) = delete;
  Medium& operator=(const Medium&) = delete;
  virtual ~Medium() = default;

  virtual void serialize(Archive& /*archive*/) {}

  /// Comes before the first placing, and after any loading. The bodies are at q.
  virtual void start(const Vector& /*q*/) {}

  /// Fits the medium around the bodies at q, with its data at time t. Returns true if that has changed its nodes; it
  /// has then carried the flow, if there is one, over to the new ones.
  virtual bool place(const Vector& q, Instant t, Vector& flow) = 0;
  /// Places it very close to the last placing, with the same nodes.
  virtual void shift(const Vector& q, Instant t) {
    Vector no_flow;
    place(q, t, no_flow);
  }
  /// After the placing, before the solve of a stage. The bodies' velocity is a prediction.
  virtual void expect(const Stage& /*stage*/, const Vector& /*velocity*/) {}
  /// A steady case is solved until this holds. After a solve that failed, the next says whether to try again.
  [[nodiscard]] virtual bool has_settled() { return true; }
  [[nodiscard]] virtual bool retreat() { return false; }
  /// After a solve: whether its nodes fall short of this flow. The next placing then changes them.
  [[nodiscard]] virtual bool needs_new_nodes(const Vector& /*flow*/) { return false; }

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
  [[nodiscard]] virtual const SparseMatrix& tangent_matrix() const = 0;

  /// For each free unknown, a small shift of the scaled tangent's diagonal that makes it quasi-definite.
  [[nodiscard]] virtual Vector diagonal_shift() const = 0;

  /// Of the last evaluated flow.
  [[nodiscard]] virtual MediumPowers powers(const Vector& flow) const = 0;
};

}  // namespace rodfsi
