#include "mesh/adaptation/wanted_sizes.h"

#include <fmt/format.h>

namespace rodfsi {
namespace {

/// Of the change of a size from one mesh to the next.
constexpr double most_refining = 3;
constexpr double most_thinning = 8;
constexpr double most_coarsening = 3;

constexpr double side_per_size = 1.075;  // of an equilateral triangle

/// For each edge, the share of its error across that belongs to a layer. A layer goes on over the next two edges on
/// one side at least, and a singular point does not.
std::vector<double> shares_of_layers(const FramedMesh& at, const std::vector<CellError>& of_walls) {
  const std::vector<BoundaryEdge>& edges = at.mesh.edges;
  std::vector<double> beside(edges.size(), 0);
  const auto wall = [&](int k) { return WallEdge(at.mesh, at.shape, k); };
  const auto density = [&](int k) { return of_walls[k].across / wall(k).chord.length(); };
  for (int first = 0; first < length_of(edges); ++first) {
    const int middle = edges[first].next;
    const int last = edges[middle].next;
    if (wall(first).tangent().dot(wall(last).tangent()) < 0.5) continue;
    for (const int k : {first, middle, last})
      beside[k] = std::max(beside[k], std::min({density(first), density(middle), density(last)}));
  }
  for (int k = 0; k < length_of(edges); ++k) beside[k] = 5 * beside[k] < density(k) ? 5 * beside[k] / density(k) : 1;
  return beside;
}

}  // namespace

double FramedMesh::size(int cell) const {
  return mesh.is_slice(cell) ? WallEdge(mesh, shape, walls[cell]).chord.length() : side_per_size * frames[cell].size();
}

WantedSizes WantedSizes::as_they_are(const FramedMesh& at, const std::vector<double>& usual) {
  WantedSizes wanted;
  for (int cell = 0; cell < length_of(usual); ++cell) {
    wanted.along.push_back(at.size(cell) < 0.7 * usual[cell] ? at.size(cell) : infinity);
    wanted.across.push_back(at.mesh.is_slice(cell) ? at.frames[cell].extents.y() : infinity);
  }
  return wanted;
}

SizeSources WantedSizes::sources(const FramedMesh& at) const {
  SizeSources sources;
  for (int cell = 0; cell < length_of(along); ++cell) {
    const CellFrame& frame = at.frames[cell];
    const Vec2 middle = centre_of(frame.corners);
    if (along[cell] < infinity && at.mesh.is_slice(cell)) {
      WallEdge(at.mesh, at.shape, at.walls[cell]).add_source(0, along[cell], sources.cells);
    } else if (along[cell] < at.size(cell) / 1.5) {
      for (const Vec2& corner : frame.corners)
        sources.cells.push_back({{middle, (middle + 2 * corner) / 3}, along[cell]});
    } else if (along[cell] < infinity) {
      sources.cells.push_back({{middle, middle}, along[cell]});
    }
    if (across[cell] == infinity) continue;
    // What is far thinner than its cell is most likely at the foot of that.
    const WallEdge wall(at.mesh, at.shape, at.walls[cell]);
    double foot = infinity;
    for (const Vec2& corner : frame.corners) foot = std::min(foot, wall.height(corner));
    const double thickness = frame.extents.y();
    wall.add_source(foot + std::min(across[cell], thickness) / 2, across[cell], sources.layers);
    if (across[cell] < thickness / 2)
      wall.add_source(foot + thickness / 2, std::max(across[cell], thickness / 3), sources.layers);
  }
  return sources;
}

ErrorDistribution::ErrorDistribution(const FramedMesh& at, const std::vector<double>& usual,
                                     std::vector<CellError> errors)
    : at_(&at), usual_(&usual), errors_(std::move(errors)) {
  std::vector<CellError> of_walls(at.mesh.edges.size());
  std::vector<int> counts(of_walls.size(), 0);
  for (int cell = 0; cell < length_of(errors_); ++cell) {
    if (at.walls[cell] == no_wall) continue;
    of_walls[at.walls[cell]].along += errors_[cell].along;
    of_walls[at.walls[cell]].across += errors_[cell].across;
    ++counts[at.walls[cell]];
  }
  const std::vector<double> shares = shares_of_layers(at, of_walls);
  for (int cell = 0; cell < length_of(errors_); ++cell) {
    CellError& error = errors_[cell];
    const int wall = at.walls[cell];
    if (at.mesh.is_slice(cell)) {
      error = {of_walls[wall].along / counts[wall],
               shares[wall] * error.across * std::min(at.frames[cell].extents.x() / at.size(cell), 1.0)};
    } else if (wall != no_wall && shares[wall] * of_walls[wall].across < 1.5 * of_walls[wall].along) {
      error = {error.along + error.across, 0};
    } else if (wall != no_wall) {
      error.across *= shares[wall];
    }
    error.along *= std::min(at.size(cell) / usual[cell], 1.0);
    total_.along += error.along;
    total_.across += error.across;
  }
}

bool ErrorDistribution::needs_layers(double tolerance) const {
  return total_.across > std::max(2 * tolerance, total_.along / 4);
}

Vec2 ErrorDistribution::worst_place() const {
  const auto worst =
      std::ranges::max_element(errors_, {}, [](const CellError& error) { return error.along + error.across; });
  return at_->mesh.lattice.wrapped(centre_of(at_->frames[worst - errors_.begin()].corners));
}

/// A cell's error goes with the sixth power of its size, or the fifth of one extent.
std::pair<WantedSizes, double> ErrorDistribution::equidistributed(double tolerance, double most_cells) const {
  double roots = 0;
  for (const CellError& error : errors_) roots += std::cbrt(error.along + error.across);
  const double each = std::max(std::pow(tolerance / roots, 1.5), std::pow(roots / most_cells, 3));
  const double least_factor = needs_layers(tolerance) ? 1 : 1 / most_refining;

  WantedSizes wanted;
  double count = 0;
  for (int cell = 0; cell < length_of(errors_); ++cell) {
    const auto factor = [&](double error, double power, double least) {
      return error > 0 ? std::clamp(std::pow(each / error, 1 / power), least, most_coarsening) : most_coarsening;
    };
    const double size = at_->size(cell);
    const double along = factor(errors_[cell].along, 6, least_factor) * size;
    const double thinning = factor(errors_[cell].across, 5, 1 / most_thinning);
    const bool is_slice = at_->mesh.is_slice(cell);
    wanted.along.push_back(along < 0.9 * (*usual_)[cell] ? along : infinity);
    wanted.across.push_back(is_slice || thinning < 0.5 ? thinning * at_->frames[cell].extents.y() : infinity);
    const double parts = size / std::min(along, (*usual_)[cell]);
    count += parts * (is_slice ? 1 / thinning : parts);
  }
  return {std::move(wanted), count};
}

Failure cannot_follow(const std::string& what, const Vec2& place, std::string remedy) {
  return {
      fmt::format("no mesh within the limits can follow {} near x = {:.6g}, y = {:.6g}", what, place.x(), place.y()),
      std::move(remedy)};
}

}  // namespace rodfsi
