#pragma once

#include "media/slender/parts.h"
#include "media/spatial_medium.h"

namespace rodfsi {

/// The flow that the forces of some placed parts drive.
class SlenderFlow final : public SpatialFlow {
 public:
  SlenderFlow(std::vector<PlacedPart> parts, Vector forces, double viscosity, bool has_wall);

  [[nodiscard]] Reading at(const Vec3& point) const override;

  struct Sources {
    Quad quad;
    Eigen::Array<double, 4, 3> forces;
  };

 private:
  /// The point, or if that is in a solid the nearest on its surface.
  [[nodiscard]] Vec3 in_fluid(const Vec3& point) const;
  /// With 4 points for each of `quads`.
  void add_ring(const Ring& ring, const Part& part, const Vec3& weights, int quads, std::vector<Sources>& all) const;
  void add_near(const Piece& piece, const Vec3& point, std::vector<Sources>& all) const;
  void add_ellipsoid(const PlacedPart& solid, const EllipsoidBasis::Rule& rule, std::vector<Sources>& all) const;

  std::vector<PlacedPart> parts_;
  Vector forces_;
  double viscosity_;
  bool has_wall_;
  std::vector<Sources> sources_;            ///< as seen from afar
  std::vector<std::size_t> starts_;         ///< of each part among those, and then their number
  std::vector<std::vector<Sources>> fine_;  ///< of each ellipsoid, as seen from close by
};

}  // namespace rodfsi
