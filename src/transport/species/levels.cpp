#include "transport/species/levels.h"

#include <Eigen/LU>
#include <map>

#include "algebra/general_solver.h"
#include "core/threads.h"
#include "fluid/sampling.h"
#include "mesh/sizing/survey.h"
#include "transport/carrying_flow.h"

namespace rodfsi {
namespace {

SparseMatrix mass_matrix(const Placement& at) {
  const FineMesh& mesh = *at.mesh;
  SparseMatrix mass = mesh.pattern;
  for (int cell = 0; cell < length_of(mesh.cells); ++cell) {
    Mat6 local = Mat6::Zero();
    for (int k = 0; k < 6; ++k) local += at.weights[cell][k] * mesh.rule[k].value * mesh.rule[k].value.transpose();
    mesh.scatter(cell, local, mass.valuePtr());
  }
  return mass;
}

/// The mean of a formula on each cell that has a jump or a speck of it, which no fixed rule integrates.
std::map<int, double> means_on_rough_cells(const Function& formula, const Placement& at) {
  constexpr double tolerance = 2e-3;
  constexpr int rough_depth = 3;
  std::vector<Patch> cells;
  for (const NodalVectors& x : at.cells) {
    const int cell = length_of(cells);
    cells.push_back({{x.col(0), x.col(1), x.col(2)}, at.weights[cell].sum() * square(at.attention_of(cell)), cell});
  }
  const VectorFunction function{formula, 0};
  const Survey found = survey(SurveyedField::of(function, {}), cells, {tolerance, std::nullopt});
  std::map<int, double> means;
  for (const Survey::Part& part : found.parts) {
    if (part.patch.depth >= rough_depth) means[part.patch.root] = 0;
  }
  for (const auto& [patch, mean, share] : found.parts) {
    if (means.contains(patch.root)) means[patch.root] += std::ldexp(mean.x(), -2 * patch.depth);
  }
  return means;
}

void carry_over(Level& level, const FineMesh& from, const std::vector<FineMesh::Tap>& taps) {
  for (Vector& values : level.values) {
    Vector carried(taps.size());
    for (int node = 0; node < length_of(taps); ++node) carried[node] = from.read(taps[node], values);
    values = std::move(carried);
  }
}

Vec2 position_at(const Space& space, const std::vector<Vec2>& nodes, int cell, const Vec2& place) {
  return position_in(space, space.cells[cell], nodes, reference_point(space.element, place));
}

}  // namespace

void Levels::serialize(Archive& archive) {
  std::vector<int> saved = archive.is_loading() ? std::vector<int>() : mesh_->tree.depths();
  archive.section("species", archive.is_loading() ? depths_ : saved, levels_);
}

void Levels::require_fit(const Mesh& mesh, Eigen::Index coordinates, int species) const {
  CellTree tree(mesh);
  tree.restore(depths_);
  const int nodes = count_nodes(tree);
  require_sound(levels_.is_ordered() && count() <= most_field_levels);
  for (int k = 0; k < count(); ++k) {
    const Level& level = levels_[k];
    require_sound(
        level.q.size() == coordinates && length_of(level.values) == species && length_of(level.inventories) == species,
        "its species do not fit the case");
    for (const Vector& values : level.values) require_sound(values.size() == nodes, "its species do not fit the mesh");
  }
}

void Levels::start(const FlowGrid& grid) {
  CellTree tree = roots_.emplace(grid.mesh);
  if (!depths_.empty()) tree.restore(std::exchange(depths_, {}));
  mesh_ = std::make_unique<FineMesh>(std::move(tree), grid.mesh, grid.space);
}

CellTree Levels::tree_for(const std::vector<SizeRequest>& requests) const {
  std::vector<CellTree::RefinementFlag> deep;
  for (const SizeRequest& request : requests) {
    if (request.depth > 0) deep.push_back({request.root, request.place, request.depth});
  }
  CellTree tree = *roots_;
  tree.refine(deep);
  return tree;
}

void Levels::change_tree(CellTree tree, const FlowGrid& grid) {
  auto fresh = std::make_unique<FineMesh>(std::move(tree), grid.mesh, grid.space);
  std::vector<FineMesh::Tap> taps;
  taps.reserve(fresh->nodes);
  for (const auto& [cell, k] : fresh->homes)
    taps.push_back(mesh_->tap(fresh->cells[cell].root, node_of(fresh->cells[cell].corners, k)));
  for (Level& level : levels_) carry_over(level, *mesh_, taps);
  mesh_ = std::move(fresh);
}

/// Each level is carried over between the two meshes as they are around its own bodies. The next step then makes up
/// for what that has changed of the totals.
void Levels::change_mesh(const FlowGrid& from, const FlowGrid& to, const std::vector<SizeRequest>& requests) {
  const MeshShape newest = to.motion.shape(levels_.front().q);
  const FlowSampler in_new(to.mesh, newest, to.space);
  const std::vector<Vec2> old_nodes = nodes_at(from, levels_.front().q);
  std::vector<SizeRequest> moved(requests.size());
  for_each_index(length_of(requests), 512, [&](int k) {
    const FlowSampler::Place there =
        in_new.place_of(position_at(from.space, old_nodes, requests[k].root, requests[k].place));
    const auto corner = [&](int n) { return newest.vertices[to.mesh.triangles[there.cell][n]]; };
    const double area = std::abs(cross(corner(1) - corner(0), corner(2) - corner(0))) / 2;
    moved[k] = {
        there.cell, there.place,
        static_cast<int>(std::clamp(std::log2(area / requests[k].area) + 0.25, 0.0, 1.0 * CellTree::most_depth))};
  });
  roots_.emplace(to.mesh);
  auto fresh = std::make_unique<FineMesh>(tree_for(moved), to.mesh, to.space);

  carry_levels(levels_, from, to, [&](Level& level, const MeshShape& shape, const FlowSampler& in_old) {
    const std::vector<Vec2> nodes = to.space.node_positions(shape);
    std::vector<FineMesh::Tap> taps(fresh->nodes);
    for_each_index(fresh->nodes, 512, [&](int node) {
      const FineMesh::Cell& cell = fresh->cells[fresh->homes[node].first];
      const FlowSampler::Place there =
          in_old.place_of(position_at(to.space, nodes, cell.root, node_of(cell.corners, fresh->homes[node].second)));
      taps[node] = mesh_->tap(there.cell, there.place);
    });
    carry_over(level, *mesh_, taps);
  });
  mesh_ = std::move(fresh);
}

std::vector<Vec2> far_point(const Placement& at) {
  for (const FineMesh::Side& side : at.mesh->sides) {
    if (at.is_far(side)) return {at.cells[side.cell].col(3 + side.k)};
  }
  return {};
}

Level sampled_level(const SpeciesList& species, const Placement& at, const Vector& q) {
  Level level{.q = q};
  const std::vector<Vec2> far = far_point(at);
  for (const SpeciesSettings& one : species) {
    const Vector& values = level.values.emplace_back(at.at_nodes(one.initial, {}));
    const double far_value = far.empty() ? 0 : one.initial(Arguments::at(far.front()));
    level.inventories.push_back({.far = far_value,
                                 .first_far = far_value,
                                 .first_usual = at.usual(values),
                                 .low = values.minCoeff(),
                                 .high = values.maxCoeff(),
                                 .widest = at.range(values).width()});
  }
  return level;
}

void project(const SpeciesList& species, const Placement& at, Level& level) {
  if (std::all_of(species.begin(), species.end(), [](const auto& one) { return one.initial.is_constant(); })) return;
  const FineMesh& mesh = *at.mesh;
  const std::vector<ReferencePoint> rule = quartic_rule(4);
  const SparseMatrix mass = mass_matrix(at);
  GeneralSolver solver;
  for (int k = 0; k < length_of(species); ++k) {
    if (species[k].initial.is_constant()) continue;
    Inventory& inventory = level.inventories[k];
    Vector missed = Vector::Zero(mesh.nodes);
    const std::map<int, double> means = means_on_rough_cells(species[k].initial, at);
    for (int cell = 0; cell < length_of(mesh.cells); ++cell) {
      double integral = 0;
      for (const ReferencePoint& point : rule) {
        const double value = species[k].initial(Arguments::at(at.cells[cell] * point.value));
        const double weight = point.weight * jacobian_at(at.cells[cell], point).determinant();
        missed(mesh.cells[cell].nodes) +=
            weight * (value - mesh.read({cell, point.value}, level.values[k])) * point.value;
        inventory.low = std::min(inventory.low, value);
        inventory.high = std::max(inventory.high, value);
        integral += weight * value;
      }
      for (int middle = 3; middle < 6 && means.contains(cell); ++middle)
        missed[mesh.cells[cell].nodes[middle]] += (means.at(cell) * at.weights[cell].sum() - integral) / 3;
    }
    level.values[k] += solver.solve(mass, missed, 1e-9);
  }
}

}  // namespace rodfsi
