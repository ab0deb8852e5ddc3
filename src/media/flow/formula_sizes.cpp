#include "media/flow/formula_sizes.h"

#include <fmt/format.h>

#include "mesh/adaptation/layer_survey.h"

namespace rodfsi {
namespace {

/// These are of the largest misfits, which for the most part cancel in the flow.
constexpr double tolerance_in_cells = 0.02;
constexpr double tolerance_on_edges = 0.004;
constexpr double tolerance_to_show = 0.3;
constexpr double usual_most_splits = 30'000;  // each takes about eight triangles
constexpr double least_share_of_mesh = 1e-8;  // for a cell that Gmsh can make
constexpr double most_coarsening = 2;
constexpr double excess_of_layer = 4;
constexpr double share_of_nearby = 0.05;  // a formula that vanishes on a wall leaves only rounding there

using Use = FormulaOnMesh::Use;

VectorFunction alone(const Function& function) {
  return {function, 0};
}

SurveyedField reciprocal(const SurveyedField& field) {
  return {[field](const Vec2& point) { return Vec2(1 / field.value(point).x(), 0); },
          [field](const Box& box) {
            const auto [low, high] = field.bounds(box)[0];
            return std::array{low > high ? Range() : Range{1 / high, low > 0 ? 1 / low : infinity}, Range()};
          }};
}

/// The point (u, k) lies at the fraction u of the boundary edge k.
class EdgeCoordinate {
 public:
  EdgeCoordinate(const Mesh& mesh, const MeshShape& shape) : mesh_(&mesh), shape_(&shape) {}

  [[nodiscard]] static Patch patch(int edge, double length) {
    return {{Vec2(0, edge), Vec2(1, edge), Vec2(1, edge)}, length, edge};
  }
  [[nodiscard]] Vec2 point(const Vec2& at) const {
    const int k = edge_at(at);
    return on_edge(at.x(), shape_->vertices[k], shape_->middles[k], shape_->vertices[mesh_->edges[k].next]) -
           mesh_->shift(k);
  }
  /// On a rigid body.
  [[nodiscard]] double angle(const Vec2& at) const {
    const BoundaryEdge& edge = mesh_->edges[edge_at(at)];
    const auto own = [](const Anchor& anchor) { return Vec2(anchor.material.along, anchor.material.across); };
    const Vec2 place = on_edge(at.x(), own(edge.start), own(edge.middle), own(mesh_->edges[edge.next].start));
    return std::atan2(place.y(), place.x());
  }

 private:
  [[nodiscard]] static int edge_at(const Vec2& at) { return static_cast<int>(std::lround(at.y())); }

  const Mesh* mesh_;
  const MeshShape* shape_;
};

SurveyedField along_edges(const SurveyedField& field, const EdgeCoordinate& edges) {
  return {[=](const Vec2& at) { return field.value(edges.point(at)); },
          [=](const Box& part) {
            const Vec2 middle = edges.point((part.min + part.max) / 2);
            return field.bounds(Box(edges.point(part.min), edges.point(part.max)).joined({middle, middle}));
          }};
}

SurveyedField around_body(const Function& slip, const EdgeCoordinate& edges, Instant t) {
  return {[=](const Vec2& at) {
            return Vec2(slip.peek({edges.angle(at), t}, infinity), 0);
          },
          [=](const Box& part) {
            const auto [low, high] = std::minmax({edges.angle(part.min), edges.angle(part.max)});
            Range range = high - low < pi ? slip.values_between(low, high, t) : slip.values_between(-pi, low, t);
            if (high - low >= pi) range.include(slip.values_between(high, pi, t));
            return std::array{range, Range()};
          }};
}

/// The chord of a curved edge may lie in the solid, where a layer's formula is huge.
std::array<Vec2, 3> corners_in_fluid(const Mesh& mesh, const MeshShape& shape, const Triangle& triangle) {
  std::array<Vec2, 3> corners = shape.corners_of(triangle);
  for (int k = 0; k < 3; ++k) {
    if (mesh.edge_of(triangle, k) < 0) continue;
    const WallEdge wall(mesh, shape, mesh.edge_of(triangle, k));
    for (const int end : {k, (k + 1) % 3}) corners[end] += std::max(wall.sag(), 0.0) * perp(wall.tangent());
  }
  return corners;
}

void note_excess(const FormulaOnMesh& formula, double share, const Vec2& place, FormulaSizes::Request& request) {
  if (1 / share <= request.excess) return;
  request.excess = 1 / share;
  request.key = formula.key;
  request.place = place;
}

/// ask(part, place) adds the source for a part of a patch.
template <class Place, class Ask>
void add_sources(const FormulaOnMesh& formula, const Survey& found, const Place& place_of, const Ask& ask,
                 FormulaSizes::Request& request) {
  if (!found.is_resolved) {
    const Survey::Part& worst = *std::ranges::min_element(found.parts, {}, &Survey::Part::share);
    throw FormulaSizes::Request{.key = formula.key, .place = place_of(worst.patch)}.failure();
  }
  for (const Survey::Part& part : found.parts) {
    if (part.share > most_coarsening) continue;
    ask(part, place_of(part.patch));
    note_excess(formula, part.share, place_of(part.patch), request);
  }
}

}  // namespace

Failure FormulaSizes::Request::failure() const {
  return cannot_follow(key, place, "make its features there wider or fewer");
}

FormulaSizes::FormulaSizes(const Scene& scene, const FluidSettings& fluid, const TransportedFields& fields,
                           double refinement)
    : scene_(&scene), refinement_(refinement), may_slice_(fluid.element == Element::p2_p1) {
  formulas_.push_back({"'fluid.body_force'", fluid.body_force, Use::source});
  if (fluid.formula && fluid.formula->uses_place)
    formulas_.push_back({"'fluid.viscosity'", alone(fluid.formula->formula), Use::coefficient});
  if (fluid.permeability) formulas_.push_back({"'fluid.permeability'", alone(*fluid.permeability), Use::coefficient});
  for (int k = 0; const Boundary& boundary : scene.domain.boundaries) {
    formulas_.push_back({fmt::format("the 'velocity' of '{}'", boundary.name), boundary.velocity, Use::on_edges, k});
    formulas_.push_back(
        {fmt::format("the 'pressure' of '{}'", boundary.name), alone(boundary.pressure), Use::pressure, k++});
  }
  for (int k = 0; k < length_of(scene.outlines); ++k)
    formulas_.push_back(
        {"the 'slip' of " + scene.title(k, -1), alone(scene.outlines[k].slip), Use::slip, -1, k, k + 1});
  for (const auto& field : fields) field->add_formulas(formulas_);
  std::erase_if(formulas_, [](const FormulaOnMesh& formula) { return formula.function.is_constant(); });
}

bool FormulaSizes::uses_time() const {
  return std::ranges::any_of(formulas_, [](const FormulaOnMesh& formula) { return formula.function.uses_time(); });
}

/// In open space a cell matters less and less with its distance from the scene.
std::vector<Patch> FormulaSizes::cells_of(const FramedMesh& at) const {
  const Mesh& mesh = at.mesh;
  const MeshShape& shape = at.shape;
  Box scene = box_of(scene_->domain.landmarks);
  for (int k = 0; k < length_of(mesh.edges); ++k) {
    if (mesh.edges[k].body >= 0) scene.include(shape.vertices[k]);
  }
  std::vector<Patch> cells;
  cells.reserve(mesh.triangles.size());
  for (const Triangle& triangle : mesh.triangles) {
    Patch& cell = cells.emplace_back(Patch{corners_in_fluid(mesh, shape, triangle), 0, length_of(cells)});
    cell.weight = cross(cell.corners[1] - cell.corners[0], cell.corners[2] - cell.corners[0]) / 2;
    if (!scene_->domain.is_bounded())
      cell.weight /= std::pow(1 + scene.distance(cell.middle()) / scene.extent().norm(), 4);
  }
  return cells;
}

void FormulaSizes::ask_in_cells(const FormulaOnMesh& formula, const FramedMesh& at, Instant t, Request& request) const {
  const std::vector<Patch> cells = cells_of(at);
  const SurveySettings settings{formula.must_only_show ? tolerance_to_show : tolerance_in_cells / square(refinement_),
                                formula.use == Use::coefficient ? std::optional<Vec2>(Vec2::Zero()) : std::nullopt, 0,
                                round_up(usual_most_splits * square(std::max(refinement_, 1.0)))};
  const auto ask = [&](const Survey::Part& part, const Vec2& place) {
    const int cell = part.patch.root;
    const auto& [a, b, c] = cells[cell].corners;
    const double size =
        at.mesh.is_slice(cell) ? at.size(cell) : std::max({(b - a).norm(), (c - b).norm(), (a - c).norm()});
    request.sources.cells.push_back({{place, place}, part.share * size});
  };
  const auto examine = [&](const SurveyedField& field) {
    Survey found = survey(field, cells, {settings.tolerance, settings.base, 0, 0});
    if (may_slice_ && (!found.is_resolved || !at.mesh.slices.empty())) {
      const LayerSurvey layers =
          survey_layers(field, at, cells, {settings.tolerance / excess_of_layer, found.base, found.integral});
      request.sources.add({.layers = layers.sources});
      // A layer comes first, since even cells could never follow it.
      if (layers.excess > excess_of_layer) return note_excess(formula, 1 / layers.excess, layers.place, request);
    }
    if (!found.is_resolved) found = survey(field, cells, settings);
    add_sources(
        formula, found, [](const Patch& patch) { return patch.middle(); }, ask, request);
  };
  const SurveyedField field = SurveyedField::of(formula.function, t);
  examine(field);
  if (formula.use == Use::coefficient) examine(reciprocal(field));
}

void FormulaSizes::ask_on_edges(const FormulaOnMesh& formula, const Mesh& mesh, const MeshShape& shape, Instant t,
                                Request& request) const {
  const EdgeCoordinate along(mesh, shape);
  const auto chord = [&](int k) -> Vec2 { return shape.vertices[mesh.edges[k].next] - shape.vertices[k]; };
  SurveySettings settings{formula.must_only_show ? tolerance_to_show : tolerance_on_edges / square(refinement_)};
  if (formula.use == Use::pressure) settings.base = std::nullopt;  // its level does not matter
  std::vector<Patch> edges;
  for (int k = 0; k < length_of(mesh.edges); ++k) {
    const BoundaryEdge& edge = mesh.edges[k];
    const bool is_covered = edge.body >= 0 ? formula.first_body <= edge.body && edge.body < formula.end_body
                                           : edge.boundary == formula.boundary && !mesh.is_seam(k);
    if (!is_covered) continue;
    edges.push_back(EdgeCoordinate::patch(k, chord(k).norm()));
    if (formula.use != Use::on_edges) continue;
    const Vec2 nearby = formula.function.peek(Arguments::at(along.point({0.5, k}) + perp(chord(k)), t));
    settings.least_integral += share_of_nearby * chord(k).norm() * nearby.norm();
  }
  const SurveyedField field = formula.use == Use::slip ? around_body(formula.function.x, along, t)
                                                       : along_edges(SurveyedField::of(formula.function, t), along);
  const auto size_of = [&](const Survey::Part& part) { return part.share * chord(part.patch.root).norm(); };
  const double least_size = least_share_of_mesh * box_of(shape.vertices).extent().norm();
  const auto is_too_small = [&](const Survey::Part& part) { return size_of(part) < least_size; };
  Survey found = survey(field, edges, settings);
  // The nodes get the formula's integrals, so the narrowest features need only show.
  while (settings.tolerance < tolerance_to_show / 2 && std::ranges::any_of(found.parts, is_too_small)) {
    settings.tolerance *= 4;
    found = survey(field, edges, settings);
  }
  add_sources(
      formula, found, [&](const Patch& patch) { return along.point(patch.middle()); },
      [&](const Survey::Part& part, const Vec2& place) {
        request.sources.cells.push_back({{place, place}, size_of(part)});
      },
      request);
}

FormulaSizes::Request FormulaSizes::request(const Mesh& mesh, const MeshShape& shape, Instant t) const {
  Request request;
  const std::vector<int> walls = formulas_.empty() ? std::vector<int>() : walls_of_cells(scene_->domain, mesh);
  std::optional<FramedMesh> framed;
  for (const FormulaOnMesh& formula : formulas_) {
    if (formula.use == Use::on_edges || formula.use == Use::pressure || formula.use == Use::slip) {
      ask_on_edges(formula, mesh, shape, t, request);
    } else if (formula.use != Use::start || t == 0) {
      if (!framed) framed.emplace(FramedMesh{mesh, shape, walls});
      ask_in_cells(formula, *framed, t, request);
    }
  }
  return request;
}

}  // namespace rodfsi
