#pragma once

#include <string>
#include <vector>

#include "report/snapshots/speed_raster.h"
#include "results/frames/mean_flow.h"
#include "stepping/model.h"

namespace rodfsi {

/// Turns the states of a model into the small pieces of JSON that the report draws. docs/pictures.md has the format.
class Sketcher {
 public:
  explicit Sketcher(const Model& model);

  [[nodiscard]] const Vector& initial() const { return initial_; }

  /// The loops of the domain.
  [[nodiscard]] std::string walls() const;

  /// The outlines, the curvature and the centrelines.
  [[nodiscard]] std::string rods(const Vector& q) const;

  /// The speed, the species and the tracers in the whole domain, or near the rods if they would be specks in it.
  [[nodiscard]] std::string flow(const Vector& q, const FlowField& field, const std::vector<Cloud>& clouds = {}) const;

  /// The same of a mean flow.
  [[nodiscard]] static std::string flow(const MeanFlow& mean);

  /// What a picture of the flow shows.
  [[nodiscard]] Window window(const Vector& q) const;

 private:
  [[nodiscard]] Window open_window(Window near) const;

  struct RodPoints {
    double length;  ///< what the room around it follows
    std::vector<WetPoint> outline;
    std::vector<Station> stations;  ///< in the middles of equal parts of s
    std::vector<WetPoint> centerline;
  };

  const Domain* domain_;
  Window whole_;
  Vector initial_;
  std::vector<RodPoints> rods_;
};

}  // namespace rodfsi
