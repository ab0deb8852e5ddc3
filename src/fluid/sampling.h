#pragma once

#include <optional>
#include <vector>

#include "fluid/space.h"
#include "mesh/locator.h"

namespace rodfsi {

struct FlowSample {
  Vec2 velocity;
  double pressure;
};

/// Reads a flow at any point. It refers to its arguments, which must outlive it.
class FlowSampler {
 public:
  FlowSampler(const Mesh& mesh, const MeshShape& shape, const Space& space);

  /// Nothing if the point is not in the fluid.
  [[nodiscard]] std::optional<FlowSample> at(const Vec2& point, const Vector& flow) const;

  /// The flow on another space. A node outside this one's mesh gets the value of a point of the nearest cell.
  [[nodiscard]] Vector transfer(const Vector& flow, const Space& space, const MeshShape& shape) const;

 private:
  struct Found {
    FlowSample sample;
    bool inside;
  };
  [[nodiscard]] Found nearest(const Vec2& point, const Vector& flow) const;

  const Space* space_;
  std::vector<Vec2> positions_;
  Locator locator_;
};

/// A flow at the nodes of its mesh, for pictures.
struct FlowField {
  int nodes_per_cell = 3;
  std::vector<Space::CellNodes> cells;
  std::vector<Vec2> positions;
  std::vector<Vec2> velocity;
  std::vector<double> pressure;
  std::vector<double> shear_rate;  ///< the mean of the cells that meet at the node
  std::vector<double> viscosity;
};

[[nodiscard]] FlowField flow_field(const Space& space, const MeshShape& shape, const FluidSettings& fluid,
                                   const Vector& flow);

/// The cells that reach into a box, with their nodes.
[[nodiscard]] FlowField cropped(const FlowField& field, const Box& box);

}  // namespace rodfsi
