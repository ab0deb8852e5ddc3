#pragma once

#include <string>
#include <vector>

#include "model/model.h"
#include "results/frames/mean_flow.h"
#include "results/json.h"
#include "results/report/snapshots/speed_raster.h"

namespace rodfsi {

/// Turns the states of a model into the small pieces of JSON that the report draws. docs/pictures.md has the format.
class Sketcher {
 public:
  explicit Sketcher(const Model& model);

  [[nodiscard]] const Vector& initial() const { return initial_; }

  /// The loops of the domain.
  [[nodiscard]] Json walls() const;

  /// The outlines, the curvature and the centrelines.
  [[nodiscard]] Json rods(const Vector& q) const;

  /// In space: the radii along those centrelines, and the solids.
  [[nodiscard]] Json round_shapes() const;

  /// The speed, the species and the tracers in the whole domain, or near the rods if they would be specks in it.
  [[nodiscard]] Json flow(const Vector& q, const FlowField& field, const std::vector<PointSet>& point_sets = {}) const;

  /// The same of a mean flow.
  [[nodiscard]] static Json flow(const MeanFlow& mean);

  /// The corners of the cells in that picture; of too many, the largest.
  [[nodiscard]] Json mesh(const Vector& q, const FlowField& field) const;

  /// What a picture of the flow shows.
  [[nodiscard]] Window window(const Vector& q) const;

 private:
  [[nodiscard]] Window open_window(Window near) const;

  [[nodiscard]] Json spatial_rods(const Vector& q) const;
  [[nodiscard]] int chords_of(const SpatialBody& body) const {
    return body.is_rigid() ? 1 : std::min(std::max(48, 2 * body.elements()), most_parts_);
  }

  struct RodPoints {
    double length;  ///< what the room around it follows
    std::vector<WetPoint> outline;
    std::vector<Station> stations;  ///< in the middles of equal parts of s
    std::vector<WetPoint> centerline;
  };

  const Domain* domain_;
  const SpatialBodies* spatial_;
  int most_parts_;
  Window whole_;
  Vector initial_;
  std::vector<RodPoints> rods_;
};

}  // namespace rodfsi
