#include "media/local_medium.h"

#include <algorithm>

#include "core/gauss.h"

namespace rodfsi {
namespace {

/// A resistance that acts at each point of a body by itself, so that no flow is solved. Its nodes are the points of a
/// quadrature rule, and its flow is their velocity through the ambient one. With only three points an element could
/// move in a way that none of them resists.
class LocalMedium : public PlanarMedium {
 public:
  bool place(const Vector& q, Instant t, Vector& flow) final;
  [[nodiscard]] const DofMap& free_values() const final { return no_free_values_; }
  [[nodiscard]] const std::vector<WetNode>& wet_nodes() const final { return nodes_; }
  [[nodiscard]] double resistance() const final { return resistance_; }
  [[nodiscard]] bool is_linear() const final { return true; }
  [[nodiscard]] const Vector& residual(const Vector& flow) final { return residual_ = matrix_ * flow; }
  [[nodiscard]] double residual_scale(const Vector& flow) const final {
    return (flow.norm() + 1e-6 * no_free_values_.offset.norm()) / std::sqrt(nodes_.size());
  }
  void linearize(const Vector& /*flow*/) final {}
  void tangent_times(const Vector& v, Vector& result) const final { result = matrix_ * v; }
  [[nodiscard]] const SparseMatrix& tangent_matrix() const final { return matrix_; }
  [[nodiscard]] Vector diagonal_shift() const final { return {}; }
  [[nodiscard]] MediumPowers powers(const Vector& flow) const final;

 protected:
  /// `coefficient` is a force per velocity and length.
  LocalMedium(const MediumContext& context, double coefficient);
  void add_node(const WetPoint& point);

  /// Adds nodes along a body's outline, or only along its heads.
  enum class Cover { all, heads };
  void cover(int body, const PlanarBody& covered, Cover which = Cover::all);

  /// For such a node: the stretch of the outline that it stands for.
  [[nodiscard]] std::optional<Vec2> stretch_of(int node, const Vector& q) const;

  /// The force per velocity at a node, with its quadrature weight.
  [[nodiscard]] virtual Mat2 node_resistance(int node, const Vector& q) const = 0;

 private:
  /// Two points close by on either side of a node. The line between them, times `factor`, is its stretch.
  struct Stretch {
    WetPoint before;
    WetPoint after;
    double factor;
    Anchor anchor;
    Vec2 slip = Vec2::Zero();
  };
  void add_node(const WetPoint& point, std::optional<Stretch> stretch);

  const Scene* scene_;
  const VectorFunction* ambient_;
  double resistance_ = infinity;
  std::vector<WetPoint> points_;
  std::vector<std::optional<Stretch>> stretches_;
  std::vector<WetNode> nodes_;
  DofMap no_free_values_;
  SparseMatrix matrix_;
  Vector residual_;
};

class Friction final : public LocalMedium {
 public:
  Friction(const MediumContext& context, double beta) : LocalMedium(context, 2 * beta), beta_(beta) {
    for (int k = 0; k < length_of(context.bodies); ++k) cover(k, *context.bodies[k]);
  }

 private:
  [[nodiscard]] Mat2 node_resistance(int node, const Vector& q) const override {
    return beta_ * stretch_of(node, q).value_or(Vec2::Zero()).norm() * Mat2::Identity();
  }

  double beta_;
};

class Drag final : public LocalMedium {
 public:
  Drag(const MediumContext& context, const DragCoefficients& coefficients);

 private:
  [[nodiscard]] Mat2 node_resistance(int node, const Vector& q) const override;

  DragCoefficients coefficients_;
  std::vector<std::pair<Station, double>> weighted_stations_;  ///< of the rods' nodes, which come first
};

LocalMedium::LocalMedium(const MediumContext& context, double coefficient)
    : scene_(&context.scene), ambient_(&context.fluid.ambient) {
  for (const auto& body : context.bodies) resistance_ = std::min(resistance_, coefficient * body->resolution());
}

void LocalMedium::add_node(const WetPoint& point, std::optional<Stretch> stretch) {
  nodes_.push_back({2 * length_of(nodes_), point.first_coordinate(), ElementRows::Zero()});
  points_.push_back(point);
  stretches_.push_back(std::move(stretch));
}

void LocalMedium::add_node(const WetPoint& point) {
  add_node(point, std::nullopt);
}

void LocalMedium::cover(int body, const PlanarBody& covered, Cover which) {
  constexpr double reach = 0.01;  // of a part
  for (const OutlinePiece& piece : scene_->outlines[body].pieces) {
    if (which == Cover::heads && !piece.is_of_head) continue;
    const std::vector<double> limits =
        piece.fractions(std::max({1, round_up(piece.length / covered.resolution()), round_up(piece.turning)}));
    for (int part = 0; part + 1 < length_of(limits); ++part) {
      const auto material = [&](double u) { return piece.at(std::lerp(limits[part], limits[part + 1], u)); };
      const auto at = [&](double u) { return covered.wet_point(material(u)); };
      // A rim is itself a polygon, whose sides a shorter stretch would feel.
      const double half = covered.is_rigid() ? 6 * reach : reach;
      const double arc_per_chord = 1 + square(half * piece.turning * (limits[part + 1] - limits[part])) / 6;
      for (int k = 0; k < 4; ++k) {
        const double here = gauss4_positions[k];
        const double factor = arc_per_chord * gauss4_weights[k] / (2 * half);
        add_node(at(here), Stretch{at(here - half), at(here + half), factor, {body, material(here)}});
      }
    }
  }
}

std::optional<Vec2> LocalMedium::stretch_of(int node, const Vector& q) const {
  const std::optional<Stretch>& stretch = stretches_[node];
  return stretch ? std::optional<Vec2>(stretch->factor * (stretch->after.position(q) - stretch->before.position(q)))
                 : std::nullopt;
}

bool LocalMedium::place(const Vector& q, Instant t, Vector& /*flow*/) {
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
    auto offset = no_free_values_.offset.segment<2>(nodes_[node].dof);
    offset = ambient_->is_zero() ? Vec2::Zero() : Vec2(-(*ambient_)(Arguments::at(points_[node].position(q), t)));
    std::optional<Stretch>& stretch = stretches_[node];
    if (!stretch || scene_->outlines[stretch->anchor.body].slip.is_zero()) continue;
    const Vec2 tangent = (stretch->after.position(q) - stretch->before.position(q)).normalized();
    offset += stretch->slip = scene_->outlines[stretch->anchor.body].slip_at(stretch->anchor.material, t) * tangent;
  }
  matrix_.finalize();
  return false;
}

MediumPowers LocalMedium::powers(const Vector& flow) const {
  MediumPowers result{.dissipation = flow.dot(residual_), .input = residual_.dot(no_free_values_.offset)};
  for (int node = 0; node < length_of(nodes_); ++node) {
    const std::optional<Stretch>& stretch = stretches_[node];
    if (!stretch || stretch->slip.isZero(0)) continue;
    result.slips.resize(scene_->outlines.size());
    result.slips[stretch->anchor.body] += stretch->slip.dot(residual_.segment<2>(nodes_[node].dof));
  }
  return result;
}

Drag::Drag(const MediumContext& context, const DragCoefficients& coefficients)
    : LocalMedium(context, std::min(coefficients.tangential, coefficients.normal)), coefficients_(coefficients) {
  for (const auto& body : context.bodies) {
    for (int element = 0; element < body->elements() && !body->is_rigid(); ++element) {
      for (int k = 0; k < 4; ++k) {
        const double s = body->nodes()[element] + gauss4_positions[k] * body->element_length(element);
        add_node(body->wet_point({.s = s}));
        weighted_stations_.emplace_back(body->station_at(s), gauss4_weights[k] * body->element_length(element));
      }
    }
  }
  for (int index = 0; const auto& body : context.bodies)
    cover(index++, *body, body->is_rigid() ? Cover::all : Cover::heads);
}

Mat2 Drag::node_resistance(int node, const Vector& q) const {
  const auto along = [&](const Frame& frame, double weight) -> Mat2 {
    return weight * (coefficients_.tangential * frame.t * frame.t.transpose() +
                     coefficients_.normal * frame.n * frame.n.transpose());
  };
  // A rigid body or a head feels half of it on its outline, so that a thin one feels what a rod does.
  if (const std::optional<Vec2> stretch = stretch_of(node, q)) return along(Frame(*stretch), stretch->norm() / 2);
  const auto& [station, weight] = weighted_stations_[node];
  const Frame frame(station.derivative(q));
  return along(frame, frame.b * weight);
}

}  // namespace

MediumChoice friction(double beta) {
  return with_drag(2 * beta, [=](const MediumContext& context) { return std::make_unique<Friction>(context, beta); });
}

MediumChoice drag(const DragCoefficients& coefficients) {
  MediumChoice choice = with_drag(
      coefficients.normal, [=](const MediumContext& context) { return std::make_unique<Drag>(context, coefficients); });
  choice.make_spatial = [=](const SpatialContext& context) { return make_spatial_drag(context, coefficients); };
  return choice;
}

}  // namespace rodfsi
