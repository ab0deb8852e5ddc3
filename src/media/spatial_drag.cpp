#include "core/gauss.h"
#include "media/local_medium.h"

namespace rodfsi {
namespace {

/// What a planar body's outline feels: half of the drag, on an ellipse that lacks this angle on either side of -x.
struct OutlineDrag {
  Mat3 resistance = Mat3::Zero();  ///< to moving along x and y, and to turning about its centre
  double strain_share = 0;         ///< it turns freely at this times the rate of strain xy

  OutlineDrag(const Vec2& semi_axes, const DragCoefficients& coefficients, double opening = 0) {
    constexpr int parts = 200;
    double by_strain = 0;
    for (int k = 0; k < 3 * parts; ++k) {
      const int part = k / 3;
      const Vec2 unit = direction((pi - opening) * (2 * (part + gauss_positions[k % 3]) / parts - 1));
      const Vec2 place = semi_axes.cwiseProduct(unit);
      const Frame frame(semi_axes.cwiseProduct(perp(unit)));
      const Mat2 drag = gauss_weights[k % 3] * (pi - opening) / parts * frame.b *
                        (coefficients.tangential * frame.t * frame.t.transpose() +
                         coefficients.normal * frame.n * frame.n.transpose());
      Eigen::Matrix<double, 2, 3> motion;
      motion << Mat2::Identity(), perp(place);
      resistance += motion.transpose() * drag * motion;
      by_strain += perp(place).dot(drag * place.reverse());
    }
    strain_share = by_strain / resistance(2, 2);
  }
};

/// Its nodes are four Gauss points an element, and the centres of solids. Its flow is their velocity and their spin
/// through the ambient flow, along their own axes. A spin is taken times a lever.
class SpatialDrag final : public SpatialMedium {
 public:
  SpatialDrag(const SpatialContext& context, const DragCoefficients& coefficients) : ambient_(&context.ambient) {
    for (const auto& body : context.bodies) {
      resistance_ = std::min(resistance_, std::min(coefficients.tangential, coefficients.normal) * body->resolution());
      for (int k = 0; k < 4 * body->elements() && body->shape().has_tube(); ++k) {
        const double h = body->element_length(k / 4);
        const double s = body->nodes()[k / 4] + gauss4_positions[k % 4] * h;
        const double lever = coefficients.rotational ? std::sqrt(*coefficients.rotational / coefficients.normal)
                                                     : body->shape().thickness(s);
        const Eigen::Vector4d drag(coefficients.tangential, coefficients.normal, coefficients.normal,
                                   coefficients.normal);
        add({body.get(), s, 0, lever, Eigen::Matrix4d(gauss4_weights[k % 4] * h * drag.asDiagonal())});
      }
      for (const RoundShape::Ellipsoid& solid : body->shape().solids) add(solid_site(*body, solid, coefficients));
    }
    no_free_values_ = DofMap(values_);
  }

  bool place(const Vector& q, Instant t, Vector& /*flow*/) override {
    matrix_.resize(values_, values_);
    for (int k = 0; const Site& site : sites_) place_node(site, nodes_[k++], q, t);
    matrix_.finalize();
    return false;
  }

  [[nodiscard]] const DofMap& free_values() const override { return no_free_values_; }
  [[nodiscard]] const std::vector<WetNode>& wet_nodes() const override { return nodes_; }
  [[nodiscard]] double resistance() const override { return resistance_; }
  [[nodiscard]] bool is_linear() const override { return true; }
  [[nodiscard]] const Vector& residual(const Vector& flow) override { return residual_ = matrix_ * flow; }
  [[nodiscard]] double residual_scale(const Vector& flow) const override {
    return (flow.norm() + 1e-6 * no_free_values_.offset.norm()) / std::sqrt(nodes_.size());
  }
  void linearize(const Vector& /*flow*/) override {}
  void tangent_times(const Vector& v, Vector& result) const override { result = matrix_ * v; }
  [[nodiscard]] const SparseMatrix& tangent_matrix() const override { return matrix_; }
  [[nodiscard]] Vector diagonal_shift() const override { return {}; }
  [[nodiscard]] MediumPowers powers(const Vector& flow) const override {
    return {.dissipation = flow.dot(residual_), .input = residual_.dot(no_free_values_.offset)};
  }

 private:
  /// That of a tube has only the spin about its tangent.
  struct Site {
    const SpatialBody* body;
    double s;
    double along;
    double lever;
    Eigen::MatrixXd resistance;
    Vec3 strain_shares = Vec3::Zero();
  };

  void add(Site site) {
    nodes_.push_back({values_, 0, {}});
    values_ += static_cast<int>(site.resistance.rows());
    sites_.push_back(std::move(site));
  }

  /// It turns about each axis as its section across that would in the plane, and moves as that of the other two which
  /// resists more. So a needle feels what a rod does.
  static Site solid_site(const SpatialBody& body, const RoundShape::Ellipsoid& solid,
                         const DragCoefficients& coefficients) {
    const Vec3& axes = solid.semi_axes;
    Site site{&body, solid.s, solid.along, axes.maxCoeff(), Mat6::Zero()};
    const double opening = solid.along == 0 ? 0 : std::asin(body.shape().thickness(solid.s) / (2 * axes.x()));
    for (const auto& [first, second] : {std::pair(0, 1), {0, 2}, {1, 2}}) {
      const OutlineDrag section({axes[first], axes[second]}, coefficients, first == 0 ? opening : 0);
      const int about = 3 - first - second;
      const double sense = about == 1 ? -1 : 1;
      // A head's neck counts in full, as it does in the plane.
      if (first == 0 || opening == 0) {
        site.resistance(first, first) = std::max(site.resistance(first, first), section.resistance(0, 0));
        site.resistance(second, second) = std::max(site.resistance(second, second), section.resistance(1, 1));
      }
      site.resistance(3 + about, 3 + about) = section.resistance(2, 2) / square(site.lever);
      site.resistance(second, 3 + about) = site.resistance(3 + about, second) =
          sense * std::copysign(1.0, solid.along) * section.resistance(1, 2) / site.lever;
      site.strain_shares[about] = sense * section.strain_share;
    }
    return site;
  }

  void place_node(const Site& site, WetNode& node, const Vector& q, Instant t) {
    const SectionMotion motion = site.body->section_motion(site.s, q);
    const Eigen::Index rows = site.resistance.rows();
    const Mat3 to_own = motion.axes.transpose();
    const Vec3 arm = site.along * motion.axes.col(0);
    node.first_coordinate = motion.first;
    node.induced.resize(rows, motion.rates.cols());
    node.induced.topRows<3>() = to_own.lazyProduct(motion.rates.topRows<3>());
    if (site.along != 0)
      node.induced.topRows<3>() -= Mat3(to_own * skew(arm)).lazyProduct(motion.rates.bottomRows<3>());
    node.induced.bottomRows(rows - 3) =
        Mat3(site.lever * to_own).topRows(rows - 3).lazyProduct(motion.rates.bottomRows<3>());
    const bool is_tube = rows == 4;
    for (int i = 0; i < rows; ++i) {
      matrix_.startVec(node.dof + i);
      for (int j = is_tube ? i : 0; j < (is_tube ? i + 1 : rows); ++j)
        matrix_.insertBack(node.dof + i, node.dof + j) = (is_tube ? motion.stretch : 1) * site.resistance(i, j);
    }
    if (ambient_->is_zero()) return;
    const Mat3 gradient = to_own * ambient_->gradient(motion.position + arm, t) * motion.axes;
    const Vec3 forward(gradient(2, 1), gradient(0, 2), gradient(1, 0));
    const Vec3 backward(gradient(1, 2), gradient(2, 0), gradient(0, 1));
    Vec6 through;
    through << to_own * ambient_->velocity(motion.position + arm, t),
        site.lever / 2 * (forward - backward + site.strain_shares.cwiseProduct(forward + backward));
    no_free_values_.offset.segment(node.dof, rows) = -through.head(rows);
  }

  const SpatialAmbient* ambient_;
  double resistance_ = infinity;
  int values_ = 0;
  std::vector<Site> sites_;
  std::vector<WetNode> nodes_;
  DofMap no_free_values_;
  SparseMatrix matrix_;
  Vector residual_;
};

}  // namespace

std::unique_ptr<SpatialMedium> make_spatial_drag(const SpatialContext& context, const DragCoefficients& coefficients) {
  return std::make_unique<SpatialDrag>(context, coefficients);
}

}  // namespace rodfsi
