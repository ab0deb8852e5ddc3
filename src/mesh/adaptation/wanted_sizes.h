#pragma once

#include "core/errors.h"
#include "mesh/adaptation/wall_edges.h"

namespace rodfsi {

/// The estimate of a cell's squared error, as a share of the field's energy. Without a wall all of it is `along`.
struct CellError {
  double along = 0;
  double across = 0;  ///< what thinner layers would remove
};

/// A mesh in one shape, as an estimator needs it.
struct FramedMesh {
  const Mesh& mesh;
  const MeshShape& shape;
  const std::vector<int>& walls;
  std::vector<CellFrame> frames = cell_frames(mesh, shape, walls);

  /// Of a slice it is the length of its wall's edge.
  [[nodiscard]] double size(int cell) const;
};

/// What each cell asks of the next mesh at its place. Infinity asks for nothing.
struct WantedSizes {
  std::vector<double> along;
  std::vector<double> across;

  /// They keep the cells that are well below their usual size.
  [[nodiscard]] static WantedSizes as_they_are(const FramedMesh& at, const std::vector<double>& usual);
  [[nodiscard]] SizeSources sources(const FramedMesh& at) const;

  static auto fields(auto& v) { return std::tie(v.along, v.across); }
};

/// The errors of all cells, with those of singular points discounted: those never fall, and so would take any number
/// of cells. A cell's error counts by its size over the usual one.
class ErrorDistribution {
 public:
  /// The first two arguments must outlive it.
  ErrorDistribution(const FramedMesh& at, const std::vector<double>& usual, std::vector<CellError> errors);

  [[nodiscard]] double total() const { return total_.along + total_.across; }
  /// An unresolved layer spoils the estimates around it, so it is refined first, and alone.
  [[nodiscard]] bool needs_layers(double tolerance) const;
  [[nodiscard]] Vec2 worst_place() const;

  /// The sizes that share the tolerance evenly among the fewest cells, and about how many cells that gives.
  [[nodiscard]] std::pair<WantedSizes, double> equidistributed(double tolerance, double most_cells) const;

 private:
  const FramedMesh* at_;
  const std::vector<double>* usual_;
  std::vector<CellError> errors_;
  CellError total_;
};

/// For something that needs smaller cells near a place than the limits allow.
[[nodiscard]] Failure cannot_follow(const std::string& what, const Vec2& place, std::string remedy);

}  // namespace rodfsi
