#include <Eigen/LU>

#include "case/case.h"
#include "core/archive.h"
#include "mesh/generate.h"
#include "model/planar/planar_run.h"
#include "support/unit.h"
#include "transport/species/cell_errors.h"
#include "transport/species/equations.h"
#include "transport/species/reactions.h"

namespace rodfsi {
namespace {

/// A cell that repeats both ways, with a disc across its corner, and leaves at seeded places.
struct RefinedCell {
  Model model;
  Scene scene;
  Mesh mesh;
  Space space;
  FineMesh fine;
  Placement at;

  explicit RefinedCell(int seed, const std::string& domain =
                                     "boundaries: {left: periodic, right: periodic, bottom: periodic, top: periodic}, "
                                     "obstacles: [{name: o, circle: {center: [0.1, 0], radius: 0.25}}]")
      : model(parse_case("{domain: {box: {min: [0, 0], max: [1, 1]}, " + domain +
                             "}, fluid: {viscosity: 1}, mesh: {far: 0.2}}",
                         "a.yaml")
                  .model),
        scene(make_scene(model.domain, model.planar_bodies)),
        mesh(generate_mesh(scene, scene.initial, model.mesh, {})),
        space(mesh, Element::p2_p1, true),
        fine(grown(seed), mesh, space),
        at(fine, space.node_positions(mesh.born), scene, scene.initial) {}

  [[nodiscard]] std::vector<CellTree::RefinementFlag> requests(int seed) const {
    std::vector<CellTree::RefinementFlag> all;
    const Vector chance = random_vector(160, 1, seed).cwiseAbs();
    for (int k = 0; k < chance.size() && seed > 0; k += 4)
      all.push_back({static_cast<int>(chance[k] * length_of(mesh.triangles)), chance.segment<2>(k + 1) / 2,
                     static_cast<int>(9 * chance[k + 3])});
    return all;
  }

  [[nodiscard]] CellTree grown(int seed) const {
    CellTree tree(mesh);
    tree.refine(requests(seed));
    return tree;
  }
};

TEST(CellTree, LeavesGrantAllWishesAndFitEachOtherAcrossSeams) {
  for (int seed = 1; seed <= 5; ++seed) {
    const RefinedCell cell(seed);
    const FineMesh& fine = cell.fine;
    for (const CellTree::RefinementFlag& request : cell.requests(seed)) {
      const CellTree::Found found = fine.tree.find(request.root, request.place);
      EXPECT_GE(fine.tree.cells()[found.cell].depth, request.depth);
      EXPECT_LT((place_in(fine.tree.cells()[found.cell].corners, found.place) - request.place).norm(), 1e-12);
    }
    for (const FineMesh::Cell& leaf : fine.cells) {
      for (int k = 0; k < 3; ++k) {
        if (leaf.beside[k] < 0) continue;
        EXPECT_THAT(fine.cells[leaf.beside[k]].nodes,
                    testing::IsSupersetOf({leaf.nodes[k], leaf.nodes[3 + k], leaf.nodes[(k + 1) % 3]}));
      }
    }
    // Euler's formula for a torus with a hole, with a node on each vertex and each edge.
    EXPECT_EQ(fine.nodes, 2 * length_of(fine.cells) + length_of(fine.sides) - 1);
    EXPECT_EQ(count_nodes(fine.tree), fine.nodes);
    EXPECT_NEAR(cell.at.area(), 1 - pi / 16, 1e-5);
  }
}

TEST(CellTree, ItsDepthsRestoreItAndDamagedOnesAreRefused) {
  const RefinedCell cell(7);
  const std::vector<int> depths = cell.fine.tree.depths();
  CellTree again(cell.mesh);
  again.restore(depths);
  const FineMesh restored(again, cell.mesh, cell.space);
  EXPECT_EQ(restored.homes, cell.fine.homes);
  const Vector chance = random_vector(40, 1, 8).cwiseAbs();
  for (int k = 0; k < chance.size(); ++k) {
    std::vector<int> damaged = depths;
    damaged[static_cast<int>(chance[k] * length_of(depths))] += std::array{1, -1, 70, -1000}[k % 4];
    EXPECT_THROW(CellTree(cell.mesh).restore(damaged), DamagedCheckpoint);
  }
}

Vector isotropic_errors(const Placement& at, const Vector& values) {
  std::vector<CellFrame> frames;
  frames.reserve(at.cells.size());
  for (const auto& nodes : at.cells)
    frames.emplace_back(Corners{nodes.col(0), nodes.col(1), nodes.col(2)}, std::nullopt);
  return field_errors(at, frames, values).colwise().norm();
}

TEST(SpeciesEquations, HoldExactlyForAQuadratic) {
  const RefinedCell cell(3, "boundaries: {left: open, right: open}");
  const auto exact = formula([](const Arguments& p) { return p.x * p.x + 3 * p.x * p.y - 2 * p.y * p.y; });
  const auto velocity = [](const Vec2& p) { return Vec2(1 + p.y(), 0.5 - p.x()); };
  SpeciesSettings species{.diffusivity = 0.02};
  for (int side = 0; side < 4; ++side) species.conditions.push_back({"", SurfaceCondition::Kind::value, exact, side});
  RelativeFlow drift{cell.at.cells, std::vector(cell.fine.sides.size(), true)};
  for (NodalVectors& nodal : drift.velocity) {
    for (auto node : nodal.colwise()) node = velocity(node);
  }
  const Vector source = cell.at.at_nodes(
      formula([&](const Arguments& p) {
        return velocity({p.x, p.y}).dot(Vec2(2 * p.x + 3 * p.y, 3 * p.x - 4 * p.y)) + 2 * species.diffusivity;
      }),
      {});
  const Vector values = cell.at.at_nodes(exact, {});

  const Equations equations = assemble(species, cell.at, drift, {}, 0);
  const auto times = [&](const Vector& entries, const Vector& x) -> Vector {
    SparseMatrix matrix = cell.fine.pattern;
    std::copy(entries.begin(), entries.end(), matrix.valuePtr());
    return matrix * x;
  };
  EXPECT_LT(relative_difference(times(equations.stiffness, values) - times(equations.mass, source), equations.load),
            1e-11);
  EXPECT_NEAR(exchange_of(species, equations, cell.fine, values, 0).net, cell.at.integrals.dot(source), 1e-11);
  EXPECT_LT(isotropic_errors(cell.at, values).maxCoeff(), 1e-12);
}

TEST(CellErrors, AreAboutThoseOfInterpolation) {
  const RefinedCell cell(0);
  const auto wave = formula([](const Arguments& p) { return std::sin(2 * pi * (p.x + p.y)); });
  const double ratio = isotropic_errors(cell.at, cell.at.at_nodes(wave, {})).mean() /
                       misfit_in_cells(wave, cell.at, {}, 8).errors.mean();
  EXPECT_GT(ratio, 0.5);
  EXPECT_LT(ratio, 4);
}

TEST(Reactions, SlopesAreTheDerivativesAndNoFormulaSeesANegativeValue) {
  const SpeciesList species{
      {.source = formula([](const Arguments& p) { return -p.x * p.more[0] * std::pow(p.more[1], 1.5); }),
       .reads = {0, 1}},
      {}};
  const Reactions reactions(species, {{2, 0}, {2, 0}}, {}, {Vector{{3.0, 3.0}}, Vector{{4.0, -0.01}}},
                            {{true}, {true}});
  EXPECT_NEAR(reactions.rates[0][0], -48, 1e-12);
  EXPECT_NEAR(reactions.slopes[0][0][0], -16, 1e-5);
  EXPECT_NEAR(reactions.slopes[0][1][0], -18, 1e-5);
  EXPECT_NEAR(reactions.rates[0][1], 0, 1e-5);
}

TEST(Species, ADamagedSectionOfACheckpointIsRefusedOrHarmless) {
  const Model model = parse_case(R"(
domain: {box: {min: [0, 0], max: [1, 1]}, boundaries: {left: periodic, right: periodic, top: {velocity: [1, 0]}}}
fluid: {viscosity: 1}
species: [{name: c, diffusivity: 0.1, initial: sin(2*pi*x)}]
tracers: [{name: d, points: [[0.5, 0.5]]}]
mesh: {far: 0.3}
time: {end: 1, step: 0.1}
)",
                                 "a.yaml")
                          .model;
  const auto ignore = [](const std::string& /*notice*/) {};
  PlanarRun first(model, ignore);
  for (int k = 0; k < 3; ++k) first.stepper().step();
  Archive archive;
  first.stepper().serialize(archive);
  const Sections saved = std::move(archive).saved();
  int refused = 0;
  for (const char* name : {"species", "species noise", "tracers", "recent flow", "seams"}) {
    for (const double chance : Vector(random_vector(30, 1, 5).cwiseAbs())) {
      Sections damaged = saved;
      std::string& bytes = damaged.at(name);
      bytes[static_cast<int>(chance * std::min(length_of(bytes), 600))] ^= 5;
      try {
        PlanarRun(model, ignore, &damaged).stepper().step();
      } catch (const DamagedCheckpoint&) {
        ++refused;
      } catch (const SimulationError&) {
        // A changed number may still be a number.
      }
    }
  }
  EXPECT_GT(refused, 40);
}

}  // namespace
}  // namespace rodfsi
