#pragma once

#include <memory>
#include "body/nodal_body.h"
#include "body/round_shape.h"
#include "media/slender/ellipsoid.h"
#include "media/slender/ring.h"
#include "spatial/contact/convex.h"

namespace rodfsi {

/// A stretch of a tube, on which each mode of the traction is a parabola through three Gauss points, or an ellipsoid.
struct Part {
  int body;
  int first_value;
  int values;
  double radius;  ///< of the tube there, or the longest semi-axis

  std::function<Vec2(double)> meridian;  ///< s and the distance from the centreline, at a share of the stretch
  std::array<Vec2, 3> at_rings{};
  double length = 0;  ///< of the meridian

  RoundShape::Ellipsoid solid{};
  std::shared_ptr<const EllipsoidBasis> basis;

  [[nodiscard]] bool is_solid() const { return basis != nullptr; }
  [[nodiscard]] int modes() const { return values / 3; }
};

/// It refers to the part.
struct PlacedPart {
  const Part* part;
  Vec3 center;
  Mat3 axes;  ///< of an ellipsoid
  double stretch = 1;
  /// Their axes are carried along the tube without twist.
  std::array<Ring, 3> rings{};

  /// The ring at a share of a stretch, and the force per share there for a unit force on each of the three.
  [[nodiscard]] std::pair<Ring, Vec3> at(double share) const;
  [[nodiscard]] std::vector<Quad> quads(const EllipsoidBasis::Rule& rule, bool has_wall) const;
  /// A stretch counts as the ball at its middle.
  [[nodiscard]] Convex convex() const;
};

/// In the order of the bodies.
[[nodiscard]] std::vector<Part> round_parts(const NodalBodies& bodies, const std::vector<RoundShape>& shapes,
                                            bool is_planar);
[[nodiscard]] std::vector<PlacedPart> place_parts(const std::vector<Part>& parts, const NodalBodies& bodies,
                                                  const std::vector<RoundShape>& shapes, const Vector& q);
/// On the x axis, at its arc length plus `shift`.
[[nodiscard]] PlacedPart place_straight(const Part& stretch, double shift);

[[nodiscard]] inline int count_values(const std::vector<Part>& parts) {
  return parts.empty() ? 0 : parts.back().first_value + parts.back().values;
}

/// A share of a stretch.
struct Piece {
  const PlacedPart* whole;
  double from = 0;
  double share = 1;

  [[nodiscard]] double length() const { return share * whole->part->length; }
  [[nodiscard]] Vec3 center() const { return share == 1 ? whole->center : whole->at(from + share / 2).first.center; }
  [[nodiscard]] Piece half(int which) const { return {whole, from + which * share / 2, share / 2}; }
  /// At its own Gauss point k, with that one's weight in the forces.
  [[nodiscard]] std::pair<Ring, Vec3> sample(int k) const;
};

/// Three Gauss points serve for a stretch whose centre is this many of its lengths away.
/// It is no simple fraction, or the sign of a straight rod's strain would choose the rule.
inline constexpr double far_enough = 1.52;

}  // namespace rodfsi
