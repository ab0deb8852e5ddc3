#include "mesh/adaptation/layer_survey.h"

namespace rodfsi {
namespace {

constexpr int splits_per_normal = 100;  // what needs more is no layer

Range heights_of(const WallEdge& wall, const Patch& patch) {
  Range heights;
  for (const Vec2& corner : patch.corners) heights.include(wall.height(corner));
  return heights;
}

/// Whether the field changes between about these heights over an end of the edge, as it does over the middle.
bool runs_along(const SurveyedField& field, const WallEdge& wall, const Range& heights) {
  const auto change_over = [&](const Vec2& foot) {
    const auto at = [&](double height) { return field.value(foot + height * perp(wall.tangent())); };
    const Vec2 middle = at((heights.low + heights.high) / 2);
    return (at(0.7 * heights.low + 0.01 * heights.high) - middle).norm() + (at(1.3 * heights.high) - middle).norm();
  };
  const double least = change_over(wall.middle) / 10;
  return change_over(wall.chord.from) > least || change_over(wall.chord.to) > least;
}

}  // namespace

LayerSurvey survey_layers(const SurveyedField& field, const FramedMesh& at, const std::vector<Patch>& cells,
                          const SurveySettings& settings) {
  std::vector<std::vector<Patch>> cells_of_walls(at.mesh.edges.size());
  for (int cell = 0; cell < length_of(cells); ++cell) {
    if (at.walls[cell] != no_wall) cells_of_walls[at.walls[cell]].push_back(cells[cell]);
  }
  std::vector<Patch> normals;
  for (int edge = 0; edge < length_of(cells_of_walls); ++edge) {
    const WallEdge wall(at.mesh, at.shape, edge);
    double weight = 0;
    double top = 0;
    for (const Patch& cell : cells_of_walls[edge]) {
      weight += cell.weight;
      top = std::max(top, heights_of(wall, cell).high);
    }
    const Vec2 end = wall.middle + 0.7 * top * perp(wall.tangent());
    if (top > 0) normals.push_back({{wall.middle, end, end}, weight, edge});
  }

  LayerSurvey found;
  const Survey across =
      survey(field, normals,
             {settings.tolerance, settings.base, settings.least_integral, splits_per_normal * length_of(normals)});
  if (!across.is_resolved) return found;
  for (const auto& [patch, mean, share] : across.parts) {
    const WallEdge wall(at.mesh, at.shape, patch.root);
    const Range heights = heights_of(wall, patch);
    if (share > 0.5 || !runs_along(field, wall, heights)) continue;
    const double height = wall.height(patch.middle());
    const double thickness = share * std::ldexp(heights.width(), patch.depth);
    wall.add_source(height, thickness, found.sources);
    double present = infinity;
    for (const Patch& cell : cells_of_walls[patch.root]) {
      const Range own = heights_of(wall, cell);
      if (own.low <= height && height <= own.high) present = std::min(present, own.width());
    }
    if (present == infinity || present / thickness <= found.excess) continue;
    found.excess = present / thickness;
    found.place = patch.middle();
  }
  return found;
}

}  // namespace rodfsi
