#include "spatial/contact/spatial_contact.h"
#include <Eigen/LU>
#include <map>

namespace rodfsi {
namespace {

/// One of the two things that touch. The distance is the greatest, over the normal, of a least over the place along a
/// tube. Its second derivative is that at a fixed normal and place, less what those two give way.
struct ContactSide {
  SpatialStation station;
  BlockVector gradient;
  Eigen::MatrixXd hessian;  ///< at a fixed normal and place
  BlockRows<4> mixed;       ///< the gradient's derivative by the normal and by the place
  Mat3 compliance;          ///< how the nearest point moves with the normal

  /// `outward` points from the other to it.
  ContactSide(const Hulls& hulls, int index, double v, const Convex& shape, const Vec3& outward, const Vector& q,
              bool needs_hessian) {
    const Hulls::Hull& hull = hulls.hull(index);
    station = hulls.body_of(index).station_at(std::lerp(hull.from, hull.to, v));
    gradient = station.spread(SpatialStation::place, outward);
    compliance = shape.reach_derivative(outward);
    if (needs_hessian) {
      hessian.setZero(station.size(), station.size());
      mixed.resize(4, station.size());
      mixed << station.rows(SpatialStation::place),
          station.spread(SpatialStation::slope, (hull.to - hull.from) * outward).transpose();
    }
    if (!hull.solid) return;
    const Triad frame = station.triad(q);
    const Vec3 arm = hull.solid->along * frame.t - shape.reach(outward);
    gradient += station.spread(frame, arm.cross(outward));
    if (!needs_hessian) return;
    const Mat3 of_arm = -skew(arm) - compliance * skew(outward);
    const Eigen::Matrix<double, 3, 6> spin = frame.spin();
    station.add(frame.derivative_of_forces(arm.cross(outward)) - spin.transpose() * (skew(outward) * of_arm) * spin,
                hessian);
    mixed.topRows<3>() += of_arm.lazyProduct(station.spin_rows(frame));
  }
};

class SpatialContactForces final : public Forces {
 public:
  explicit SpatialContactForces(const SpatialContact& contact) : contact_(contact) {}

  void add_energy_gradient(const Vector& q, Vector& residual) const override {
    for (const SpatialContact::Term& term : terms_at(q)) {
      for (const ContactSide& side : sides_of(term, q, false))
        residual.segment(side.station.first, side.station.size()) += contact_.potential(term)[1] * side.gradient;
    }
  }
  void add_tangent(const Vector& q, const Vector& /*last_iterate*/, BlockMatrix& tangent) const override {
    add_hessian(q, true, tangent);
  }
  void add_material_tangent(const Vector& q, BlockMatrix& tangent) const override { add_hessian(q, false, tangent); }

 private:
  /// The residual and the tangent share one search.
  const std::vector<SpatialContact::Term>& terms_at(const Vector& q) const {
    if (searched_at_.size() == 0 || q != searched_at_) terms_ = contact_.terms(searched_at_ = q);
    return terms_;
  }

  [[nodiscard]] std::vector<ContactSide> sides_of(const SpatialContact::Term& term, const Vector& q,
                                                  bool needs_hessian) const {
    const auto& [pair, touch] = term;
    std::vector<ContactSide> sides{
        {contact_.hulls(), pair.first, touch.on_first, touch.shapes[0], touch.normal, q, needs_hessian}};
    if (pair.second != Hulls::wall)
      sides.emplace_back(contact_.hulls(), pair.second, touch.on_second, touch.shapes[1], -touch.normal, q,
                         needs_hessian);
    return sides;
  }

  /// The inverse of the second derivative by the normal and the place. It leaves the sides' `mixed` with the signs of
  /// those.
  [[nodiscard]] Eigen::Matrix4d give_of(const SpatialContact::Term& term, const Hulls::Placing& placing,
                                        std::vector<ContactSide>& sides) const {
    if (sides.size() == 1) return Eigen::Matrix4d::Zero();
    const Hulls::Touch& touch = term.touch;
    const Mat3 axial = touch.normal * touch.normal.transpose();
    const Mat3 across = Mat3::Identity() - axial;
    const double size = touch.shapes[0].radius + touch.shapes[1].radius;
    sides[0].mixed.row(3).setZero();
    if (!touch.slides) sides[1].mixed.row(3).setZero();
    for (const int k : {0, 1})
      sides[k].mixed.topRows<3>() = ((1 - 2 * k) * across).lazyProduct(sides[k].mixed.topRows<3>()).eval();
    Eigen::Matrix4d second = -size * Eigen::Matrix4d::Identity();
    second.topLeftCorner<3, 3>() =
        -(sides[0].compliance + sides[1].compliance + touch.distance * across + size * axial);
    if (touch.slides) {
      const Hulls::Placed& tube = placing[term.pair.second];
      second.col(3).head<3>() = second.row(3).head<3>() = -across * tube.at(touch.on_second, 1);
      second(3, 3) = -touch.normal.dot(tube.at(touch.on_second, 2));
    }
    return (second / size).inverse() / size;
  }

  void add_hessian(const Vector& q, bool is_whole, BlockMatrix& tangent) const {
    if (terms_at(q).empty()) return;
    const Hulls::Placing placing = contact_.hulls().place(q);
    std::map<std::pair<int, int>, Eigen::MatrixXd> blocks;
    for (const SpatialContact::Term& term : terms_) {
      const Vec3 barrier = contact_.potential(term);
      std::vector<ContactSide> sides = sides_of(term, q, is_whole);
      const Eigen::Matrix4d give = is_whole ? give_of(term, placing, sides) : Eigen::Matrix4d::Zero();
      for (const ContactSide& left : sides) {
        for (const ContactSide& right : sides) {
          Eigen::MatrixXd& block = blocks[{left.station.first, right.station.first}];
          if (block.size() == 0) block.setZero(left.station.size(), right.station.size());
          block.noalias() += barrier[2] * left.gradient * right.gradient.transpose();
          if (!is_whole) continue;
          block -= left.mixed.transpose().lazyProduct(BlockRows<4>((barrier[1] * give).lazyProduct(right.mixed)));
          if (&left == &right) block += barrier[1] * left.hessian;
        }
      }
    }
    for (auto& [place, values] : blocks) tangent.push_back({place.first, place.second, std::move(values)});
  }

  const SpatialContact& contact_;
  mutable Vector searched_at_;
  mutable std::vector<SpatialContact::Term> terms_;
};

}  // namespace

SpatialContact::SpatialContact(const SpatialBodies& bodies, Hulls::Roots roots, bool has_wall,
                               const ContactSettings& settings)
    : hulls_(bodies, std::move(roots), has_wall, settings.gap), settings_(settings) {
  for (const auto& body : bodies) greatest_length_ = std::max(greatest_length_, body->length());
}

std::vector<SpatialContact::Term> SpatialContact::terms(const Vector& q) const {
  std::vector<Term> all;
  if (!settings_.enabled) return all;
  const Hulls::Placing placing = hulls_.place(q);
  for (const Hulls::Pair& near : hulls_.near_pairs(placing))
    hulls_.visit_touches(placing, near, [&](const Hulls::Pair& pair, const Hulls::Touch& touch) {
      all.push_back({pair, touch});
    });
  return all;
}

std::unique_ptr<Forces> SpatialContact::forces(const Stage& /*stage*/) const {
  return std::make_unique<SpatialContactForces>(*this);
}

double SpatialContact::energy(const Vector& q) const {
  double sum = 0;
  for (const Term& term : terms(q)) sum += potential(term)[0];
  return sum;
}

std::optional<std::string> SpatialContact::obstruction(const Vector& from, const Vector& to, Path path) const {
  if (path == Path::of_iterate && !settings_.enabled) return std::nullopt;
  const std::optional<Hulls::Pair> pair = hulls_.obstruction(hulls_.place(from), hulls_.place(to));
  return pair ? std::optional(hulls_.title(*pair)) : std::nullopt;
}

bool SpatialContact::is_near(const Vector& q) const {
  const std::optional<Hulls::Pair> pair = closest(q);
  return pair && pair->distance < greatest_length_ / 4;
}

}  // namespace rodfsi
