#pragma once

#include <vector>

#include "coupling/medium.h"

namespace rodfsi {

/// A resistance that acts at each point of a rod by itself, so that no flow is solved. Its nodes are the points of a
/// quadrature rule.
class LocalMedium : public Medium {
 public:
  bool place(const Vector& q, double t, std::vector<Vector>& flows) final;
  [[nodiscard]] const DofMap& free_values() const final { return no_free_values_; }
  [[nodiscard]] const std::vector<WetNode>& wet_nodes() const final { return nodes_; }
  [[nodiscard]] double resistance() const final { return resistance_; }
  [[nodiscard]] bool is_linear() const final { return true; }
  [[nodiscard]] const Vector& residual(const Vector& flow) final { return residual_ = matrix_ * flow; }
  [[nodiscard]] double residual_scale(const Vector& flow) const final { return flow.norm() / std::sqrt(nodes_.size()); }
  void linearize(const Vector& /*flow*/) final {}
  void tangent_times(const Vector& v, Vector& result) const final { result = matrix_ * v; }
  [[nodiscard]] const SparseMatrix& symmetric_tangent() const final { return matrix_; }
  [[nodiscard]] Vector diagonal_shift() const final { return {}; }
  [[nodiscard]] MediumReport report(const Vector& flow) const final { return {.dissipation = flow.dot(residual_)}; }

 protected:
  /// `coefficient` is a force per velocity and length.
  LocalMedium(const Scene& scene, double coefficient);
  void add_node(const WetPoint& point);

  /// The force per velocity at a node, with its quadrature weight.
  [[nodiscard]] virtual Mat2 node_resistance(int node, const Vector& q) const = 0;

 private:
  double resistance_ = infinity;
  std::vector<WetPoint> points_;
  std::vector<WetNode> nodes_;
  DofMap no_free_values_;
  SparseMatrix matrix_;
  Vector residual_;
};

/// int beta u.w over the wet outline.
class Friction final : public LocalMedium {
 public:
  Friction(const Scene& scene, double beta);

 private:
  /// Two points close by on either side of a node. Their distance times `factor` is its resistance.
  struct Span {
    WetPoint before;
    WetPoint after;
    double factor;
  };
  [[nodiscard]] Mat2 node_resistance(int node, const Vector& q) const override;

  std::vector<Span> spans_;
};

struct DragCoefficients {
  double tangential = 0;
  double normal = 0;
};

/// Resistive force theory: int (xi_t t t + xi_n n n) velocity ds on the centreline.
class Drag final : public LocalMedium {
 public:
  Drag(const Scene& scene, const DragCoefficients& coefficients);

 private:
  [[nodiscard]] Mat2 node_resistance(int node, const Vector& q) const override;

  DragCoefficients coefficients_;
  std::vector<std::pair<Station, double>> weighted_stations_;
};

}  // namespace rodfsi
