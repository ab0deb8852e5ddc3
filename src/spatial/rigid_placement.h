#pragma once

#include "spatial/station.h"

namespace rodfsi {

/// Where something rigid ends a stage, to first order in the coordinates that lead it. It is exact where those end at
/// their references, so each step starts anew from axes that are orthonormal.
struct RigidPlacement {
  struct Lead {
    int coordinate;
    double reference;
    Vec3 shift;  ///< per change of the coordinate, like the next
    std::optional<Vec3> turn;
  };

  Vec3 origin;
  Mat3 axes;
  std::vector<Lead> leads;

  /// That of a node, with its position and its frame at q as the references.
  [[nodiscard]] static RigidPlacement of_node(int node, const Vector& q);
  void add_shifts_of(int node, const Vector& q);
  void add_turns_of(int node, const Vector& q);

  /// Takes another of its points as the origin.
  void move_origin_to(const Vec3& point);

  /// Makes three coordinates end the stage as one of its points, or as one of its vectors.
  void carry_point(int first, const Vec3& point, const Stage& stage, Constraints& velocity) const;
  void carry_vector(int first, const Vec3& vector, const Stage& stage, Constraints& velocity) const;
};

/// Gives a node's slope and director the three unknowns of a rotation about where the medium sees them. Each is the
/// speed at the distance `lever`. The slope ends the stage with this stretch.
void set_free_to_turn(int node, double stretch, double lever, const Stage& stage, Constraints& velocity);

/// A force's lever is taken at the stage's geometry. This adds up what that leaves out of a moment: the stiffness that
/// forces which pull outwards give against turning from there.
struct LeverStiffness {
  Mat3 sum = Mat3::Zero();

  void add(const Vec3& lever, const Vec3& force) {
    sum += lever.dot(force) * Mat3::Identity() - lever * force.transpose();
  }
  /// For the rotation of a node.
  [[nodiscard]] Block block(int node, const Vector& geometry) const;
};

}  // namespace rodfsi
