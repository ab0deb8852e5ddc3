#pragma once

#include <vector>

#include "body/planar_body.h"
#include "core/gauss.h"
#include "media/slender/blobs.h"
#include "media/slender/slender_medium.h"

namespace rodfsi {

/// A line of blobs of this radius, over the tube's, has a slender tube's drag both along and across: e^(3/2) / 4.
inline constexpr double blob_per_tube = 1.1204222675845161;

/// A stretch of a tube, with a force density that is a cubic through four Gauss points, or a sphere, as a shell of
/// blobs. Each node has a force and a velocity. A node off the plane stands for its mirror image too.
struct Part {
  struct Node {
    WetPoint point;
    double z;
    double radius;  ///< of its blob
    int first_value;
    Vec2 place = Vec2::Zero();

    [[nodiscard]] int values() const { return z > 0 ? 3 : 2; }
    [[nodiscard]] Blob<3> blob() const { return {{place.x(), place.y(), z}, radius}; }
  };

  int body;
  double length;  ///< of a stretch, at rest; 0 for a sphere
  double radius;  ///< of the solid; the greatest of a stretch
  WetPoint middle;
  int first_value;
  int values = 0;
  std::vector<Node> nodes;
  Vec2 center = Vec2::Zero();

  [[nodiscard]] bool is_sphere() const { return length == 0; }

  /// At a share of a stretch: the blob there, and the force per share for each node's force.
  struct Sample {
    Blob<2> blob;
    Eigen::Vector4d density;
  };
  [[nodiscard]] Sample at(double share) const;
};

/// In the order of the bodies.
[[nodiscard]] std::vector<Part> round_parts(const Scene& scene, const PlanarBodies& bodies,
                                            const std::vector<RoundShape>& shapes);
void place_parts(std::vector<Part>& parts, const Vector& q);

[[nodiscard]] inline int count_values(const std::vector<Part>& parts) {
  return parts.empty() ? 0 : parts.back().first_value + parts.back().values;
}

/// Four Gauss points serve for a stretch whose centre is this many of its lengths away.
/// It is no simple fraction, or the sign of a straight rod's strain would choose the rule.
inline constexpr double far_enough = 1.52;

/// Calls visit(blob, weights of the nodes' forces) for the points of a rule that suits a stretch as seen from a point.
template <class Visit>
void for_blobs_seen_from(const Eigen::Vector3d& point, const Part& stretch, const Visit& visit, double from = 0,
                         double share = 1) {
  const Vec2 center = share == 1 ? stretch.center : stretch.at(from + share / 2).blob.place;
  const double length = share * stretch.length;
  if ((point.head<2>() - center).squaredNorm() + square(point.z()) < square(far_enough * length) &&
      length > stretch.radius / 2) {
    for (const int half : {0, 1}) for_blobs_seen_from(point, stretch, visit, from + half * share / 2, share / 2);
    return;
  }
  for (int k = 0; k < 4; ++k) {
    const Part::Sample sample = share == 1 ? Part::Sample{{stretch.nodes[k].place, stretch.nodes[k].radius},
                                                          Eigen::Vector4d::Unit(k) / gauss4_weights[k]}
                                           : stretch.at(from + share * gauss4_positions[k]);
    visit(sample.blob, Eigen::Vector4d(share * gauss4_weights[k] * sample.density));
  }
}

}  // namespace rodfsi
