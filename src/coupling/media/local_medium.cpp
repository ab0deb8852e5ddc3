#include "coupling/media/local_medium.h"

#include <algorithm>
#include <array>

namespace rodfsi {
namespace {

// Four Gauss points on [0, 1]. With three, an element could move in a way that none of them resists.
constexpr std::array<double, 4> positions{0.06943184420297371, 0.33000947820757187, 0.66999052179242813,
                                          0.93056815579702629};
constexpr std::array<double, 4> weights{0.17392742256872693, 0.32607257743127307, 0.32607257743127307,
                                        0.17392742256872693};

/// A resistance that acts at each point of a body by itself, so that no flow is solved. Its nodes are the points of a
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
  LocalMedium(const Bodies& bodies, double coefficient);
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

class Friction final : public LocalMedium {
 public:
  Friction(const MediumContext& context, double beta);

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

class Drag final : public LocalMedium {
 public:
  Drag(const Bodies& bodies, const DragCoefficients& coefficients);

 private:
  [[nodiscard]] Mat2 node_resistance(int node, const Vector& q) const override;

  DragCoefficients coefficients_;
  std::vector<std::pair<Station, double>> weighted_stations_;
};

LocalMedium::LocalMedium(const Bodies& bodies, double coefficient) {
  for (const auto& body : bodies) resistance_ = std::min(resistance_, coefficient * body->resolution());
}

void LocalMedium::add_node(const WetPoint& point) {
  nodes_.push_back({2 * length_of(nodes_), point.first_coordinate(), ElementRows::Zero()});
  points_.push_back(point);
}

bool LocalMedium::place(const Vector& q, double /*t*/, std::vector<Vector>& /*flows*/) {
  const int values = 2 * length_of(nodes_);
  if (length_of(no_free_values_.unknown) != values) no_free_values_ = DofMap(values);
  matrix_.resize(values, values);
  for (int node = 0; node < length_of(nodes_); ++node) {
    nodes_[node].induced = points_[node].induced_velocity(q);
    const Mat2 block = node_resistance(node, q);
    for (int i = 0; i < 2; ++i) {
      matrix_.startVec(2 * node + i);
      for (int j = 0; j < 2; ++j) matrix_.insertBack(2 * node + i, 2 * node + j) = block(i, j);
    }
  }
  matrix_.finalize();
  return false;
}

Friction::Friction(const MediumContext& context, double beta) : LocalMedium(context.bodies, 2 * beta) {
  constexpr double reach = 0.01;  // of a part
  for (int index = 0; index < length_of(context.bodies); ++index) {
    const Body& body = *context.bodies[index];
    for (const OutlinePiece& piece : context.scene.outlines[index].pieces) {
      const std::vector<double> limits =
          piece.fractions(std::max({1, round_up(piece.length / body.resolution()), round_up(piece.turning)}));
      for (int part = 0; part + 1 < length_of(limits); ++part) {
        const auto at = [&](double u) {
          return body.wet_point(piece.at(std::lerp(limits[part], limits[part + 1], u)));
        };
        for (int k = 0; k < 4; ++k) {
          const double here = positions[k];
          add_node(at(here));
          spans_.push_back({at(here - reach), at(here + reach), beta * weights[k] / (2 * reach)});
        }
      }
    }
  }
}

Mat2 Friction::node_resistance(int node, const Vector& q) const {
  const Span& span = spans_[node];
  return span.factor * (span.after.position(q) - span.before.position(q)).norm() * Mat2::Identity();
}

Drag::Drag(const Bodies& bodies, const DragCoefficients& coefficients)
    : LocalMedium(bodies, std::min(coefficients.tangential, coefficients.normal)), coefficients_(coefficients) {
  for (const auto& body : bodies) {
    for (int element = 0; element < body->elements(); ++element) {
      for (int k = 0; k < 4; ++k) {
        const double s = body->nodes()[element] + positions[k] * body->element_length(element);
        add_node(body->wet_point({.s = s}));
        weighted_stations_.emplace_back(body->station_at(s), weights[k] * body->element_length(element));
      }
    }
  }
}

Mat2 Drag::node_resistance(int node, const Vector& q) const {
  const auto& [station, weight] = weighted_stations_[node];
  const Frame frame(station.derivative(q));
  return weight * (coefficients_.tangential * frame.t * frame.t.transpose() +
                   coefficients_.normal * frame.n * frame.n.transpose());
}

}  // namespace

MediumChoice friction(double beta) {
  return {
      .make = [=](const MediumContext& context) { return std::make_unique<Friction>(context, beta); },
      .resistance = [=](double length) { return 2 * beta * length; },
      .sperm_number = [=](double length, double compliance) { return std::pow(2 * beta * length * compliance, 0.25); }};
}

MediumChoice drag(const DragCoefficients& coefficients) {
  const double normal = coefficients.normal;
  return {
      .make = [=](const MediumContext& context) { return std::make_unique<Drag>(context.bodies, coefficients); },
      .resistance = [=](double length) { return normal * length; },
      .sperm_number = [=](double length, double compliance) { return std::pow(normal * length * compliance, 0.25); }};
}

}  // namespace rodfsi
