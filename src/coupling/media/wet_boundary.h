#pragma once

#include <vector>

#include "body/swept_area.h"
#include "coupling/media/medium.h"

namespace rodfsi {

/// The velocity that the bodies induce at the mesh's nodes on them. Nodal values alone miss some of the area that an
/// outline sweeps, and a pressure would do work on that error. So each edge gets the normal velocity that makes its
/// flux exact. That leaves rigid motions as they are.
class WetBoundary {
 public:
  /// The arguments must outlive it.
  WetBoundary(const Scene& scene, const Bodies& bodies, const Mesh& mesh, const Space& space);

  /// The shape must be that of the bodies at q.
  void place(const Vector& q, const MeshShape& shape);
  [[nodiscard]] const std::vector<WetNode>& nodes() const { return nodes_; }

  /// What the normal velocities that it adds contribute to the forces on the coordinates, for a residual of the flow.
  [[nodiscard]] Vector added_forces(const Vector& residual, Eigen::Index coordinates) const;

 private:
  static constexpr int on_wall = -1;

  struct Edge {
    int index;  ///< in the mesh
    int from;   ///< these three are nodes, or `on_wall`; linear elements have no middle
    int middle;
    int to;
    int first_slice;
    int end_slice;
    double direction;  ///< 1 if s grows along it, or else -1
    int first_coordinate;
    Vector missing_flux;  ///< into the fluid, for each coordinate from that one on
  };

  /// A node at which an edge gets a share of its missing flux.
  struct Outlet {
    int node;
    int edge;
    double share;
    int before;  ///< the flux per velocity is normal to the line between these vertices, times `weight`
    int after;
    double weight;
  };

  void add_body(const Body& body, const std::optional<Root>& root, const std::vector<int>& edges,
                const std::vector<int>& node_at, const Space& space);
  int add_node(const Body& body, const MaterialPoint& material, int dof);
  void add_outlets(const std::vector<int>& previous);
  void find_missing_flux(Edge& edge, const Vector& q, const MeshShape& shape) const;

  const Mesh* mesh_;
  std::vector<WetNode> nodes_;
  std::vector<WetPoint> points_;
  std::vector<ElementRows> plain_;  ///< dy/dq of each point
  std::vector<Slice> slices_;
  std::vector<Slice::Swept> swept_;
  std::vector<Edge> edges_;
  std::vector<Outlet> outlets_;
};

}  // namespace rodfsi
