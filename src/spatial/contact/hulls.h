#pragma once

#include <Eigen/Geometry>
#include "spatial/contact/convex.h"
#include "spatial/spatial_body.h"

namespace rodfsi {

/// The bodies as contact sees them: each element as the balls along its centreline, and each solid as it is. A tube's
/// ends are round. The wall is y = 0.
class Hulls {
 public:
  static constexpr int wall = -1;

  struct Hull {
    int body;
    double from;  ///< along s; a solid has only this
    double to = 0;
    Vec2 radii = Vec2::Zero();  ///< at those two
    std::optional<RoundShape::Ellipsoid> solid;
    bool is_first = false;  ///< of a tube with ends, like the next
    bool is_last = false;
    int before = -1;  ///< the hull that leads up to it
  };

  /// At some coordinates. The centreline is a Bezier curve; all four points of a solid are its centre.
  struct Placed {
    Eigen::Matrix<double, 3, 4> points;
    Mat3 axes = Mat3::Zero();  ///< of an ellipsoid, with their lengths
    double radius;             ///< the greatest

    /// Of the place along the hull, which runs from 0 to 1.
    [[nodiscard]] Vec3 at(double v, int derivative = 0) const;
    [[nodiscard]] Eigen::AlignedBox3d box() const;
  };
  using Placing = std::vector<Placed>;

  /// The second may be the wall. The distance is their least, or for a rod that grows from the other, that of a cone.
  struct Pair {
    int first;
    int second;
    double distance = 0;
  };

  /// A ball of the first hull, or all of a solid, and the nearest place on the second.
  struct Touch : Separation {
    double on_first;
    double on_second;
    bool slides;    ///< that place moves along the second as they move
    double length;  ///< of the first that it stands for
    std::array<Convex, 2> shapes;
  };

  /// `roots` tells for each body what its two ends stand on: the wall or a body, if anything. The bodies must outlive
  /// it.
  using Roots = std::vector<std::array<std::optional<int>, 2>>;
  Hulls(const SpatialBodies& bodies, Roots roots, bool has_wall, double gap);

  [[nodiscard]] const Hull& hull(int k) const { return hulls_[k]; }
  [[nodiscard]] const SpatialBody& body_of(int k) const { return *(*bodies_)[hulls_[k].body]; }
  [[nodiscard]] Placing place(const Vector& q) const;

  /// Those that may be closer than the gap.
  [[nodiscard]] std::vector<Pair> near_pairs(const Placing& placing) const;
  /// Where the two are closer than the gap. It may swap them for some.
  void visit_touches(const Placing& placing, const Pair& pair,
                     const std::function<void(const Pair&, const Touch&)>& visit) const;
  /// Parts of one rod count only where it has folded back.
  [[nodiscard]] std::optional<Pair> closest(const Placing& placing) const;
  /// A pair that all but touches on the straight way. It may close to a quarter of its distance or of the gap.
  [[nodiscard]] std::optional<Pair> obstruction(const Placing& from, const Placing& to) const;

  /// For messages: "inside rod 'a'". Empty for a point in the fluid, or on its boundary.
  [[nodiscard]] std::string whereabouts(const Placing& placing, const Vec3& point) const;
  /// "rod 'a' and boundary 'bottom'", or "rod 'a' and itself".
  [[nodiscard]] std::string title(const Pair& pair) const;

 private:
  /// Calls visit(pair) for those that can make contact, and whose boxes are within `radius`, which it may lower.
  template <class Visit>
  void visit_pairs(const std::vector<Eigen::AlignedBox3d>& boxes, const double& radius, const Visit& visit) const;
  /// Along their rod, between two of its hulls.
  [[nodiscard]] double arc_between(int a, int b) const;
  /// The arc length at which the first one's rod grows from the second.
  [[nodiscard]] std::optional<double> root_of(const Pair& pair, double s) const;
  /// Calls visit(v, length, ball) for the balls that stand for a tube's hull.
  template <class Visit>
  void visit_balls(const Placed& placed, const Pair& pair, const Visit& visit) const;
  [[nodiscard]] Convex shape_at(int k, const Placed& placed, double v) const;
  [[nodiscard]] Separation separation_of(const Convex& shape, const Pair& pair, const Placed& second) const;
  /// The place on a tube's hull at which the distance to a point has a minimum, if this hull holds one.
  [[nodiscard]] std::optional<double> foot(int k, const Placed& placed, const Vec3& point) const;
  [[nodiscard]] double distance(const Pair& pair, const Placed& first, const Placed& second) const;

  const SpatialBodies* bodies_;
  Roots roots_;
  bool has_wall_;
  double gap_;
  std::vector<Hull> hulls_;
  std::vector<int> starts_{0};  ///< of each body among those, and then their number
};

}  // namespace rodfsi
