#include "media/flow/flow_medium.h"

#include "fluid/cell.h"

#include <utility>

#include "fluid/cell_flux.h"
#include "mesh/far_boundary.h"
#include "mesh/generate.h"
#include "mesh/stored_mesh.h"

namespace rodfsi {
namespace {

/// Small enough for the factorization to stay almost exact, large enough to be a safe pivot.
constexpr double pressure_shift = 1e-9;

/// Of the force of the NullSpaceConstraint, which is dense. As a local friction it keeps the factorization from being
/// singular.
constexpr double null_space_shift = 1e-4;

/// A drift below this share of the flow's speed may come from the mesh's errors.
constexpr double least_drift = 0.02;

constexpr int most_refinements = 8;
/// By which a cell may be larger than the formulas ask, in a new mesh and later.
constexpr double excess_when_new = 1.9;
constexpr double excess_in_use = 3.5;
constexpr int most_first_meshes = 3;
constexpr double close_to_start = 0.25;  // body lengths

/// Of the dissipation, a true flow spends less than this on div u. One that a gradient drives spends up to half.
constexpr double most_compression = 0.02;

/// A flow where it was solved.
class MeshFlow final : public PointFlow {
 public:
  MeshFlow(const FlowGrid& grid, Vector flow)
      : space_(&grid.space), sampler_(grid.mesh, grid.shape, grid.space), flow_(std::move(flow)) {}

  [[nodiscard]] Reading at(const Vec2& point) const override {
    const FlowSampler::Place found = sampler_.place_of(point);
    return {sampler_.sample(found, flow_),
            found.inside ? point
                         : position_in(*space_, space_->cells[found.cell], sampler_.positions(),
                                       reference_point(space_->element, found.place)),
            found.inside};
  }

 private:
  const Space* space_;
  FlowSampler sampler_;
  Vector flow_;
};

}  // namespace

MediumChoice stokes_flow(double viscosity, double permeability) {
  const auto porous_share = [=](double length) { return square(length) / permeability; };
  return {.make = [](const MediumContext& context) { return std::make_unique<FlowMedium>(context); },
          .is_meshed = true,
          .resistance = [=](double length) { return (5 + porous_share(length)) * viscosity; },
          .sperm_number =
              [=](double length, double compliance) {
                return std::max(std::cbrt(viscosity * compliance),
                                std::pow(viscosity * compliance * porous_share(length), 0.2));
              },
          // The mesh misses what moves between its nodes, or in a dry root.
          .inner_viscosity = [=](double /*thickness*/) { return 1e-5 * viscosity; }};
}

FlowMedium::Grid::Grid(Mesh made, const FlowMedium& medium)
    : mesh(std::move(made)),
      shape(mesh.born),
      motion(mesh, *medium.scene_),
      space(mesh, medium.fluid_->element, medium.scene_->domain.is_closed(), length_of(medium.free_periods_)),
      conditions(*medium.scene_, mesh, space, *medium.fluid_),
      wet(*medium.scene_, *medium.bodies_, mesh, space),
      surface(*medium.scene_, mesh, space, medium.ambient_),
      rings(*medium.scene_, *medium.bodies_, mesh, space),
      stokes(mesh, space, medium.moving_fluid_),
      has_features(!medium.scene_->outlines.empty() &&
                   !medium.formula_sizes_.request(mesh, shape, medium.needs_.end_time.at(medium.needs_.end_time / 2))
                        .sources.empty()) {}

FlowMedium::FlowMedium(const MediumContext& context)
    : scene_(&context.scene),
      bodies_(&context.bodies),
      fields_(&context.fields),
      fluid_(&context.fluid),
      moving_fluid_(context.fluid),
      ambient_(context.fluid, context.scene, context.end_time),
      settings_(context.mesh),
      needs_(mesh_needs(context.fluid, context.end_time)),
      formula_sizes_(context.scene, context.fluid, context.fields, context.mesh.fineness()),
      adaptation_(context.scene.domain, context.fluid, context.mesh),
      free_periods_(free_periods(context.scene)),
      timers_(&context.timers) {
  if (!hydrostatic_gradient(*scene_, *fluid_).isZero(0)) {
    const Vec2 rest = scene_->domain.lattice.along(fluid_->gravity());
    moving_fluid_.body_force = {rest.x(), rest.y()};
  }
  for (const auto& field : context.fields) stress_ = stress_ != nullptr ? stress_ : field->stress();
  // A law that comes through the API is not in the case.
  if (fluid_->law && fluid_->permeability) throw InputError("a viscosity law does not go with 'fluid.permeability'");
  if (fluid_->law && !ambient_.traits().is_linear)
    throw InputError("a viscosity law needs a 'fluid.ambient' that is linear in x and y");
}

std::unique_ptr<FlowMedium::Grid> FlowMedium::make_grid(const Vector& q, SizeSources sources) const {
  const auto timer = timers_->time("meshing");
  return std::make_unique<Grid>(generate_mesh(*scene_, q, settings_, needs_, std::move(sources)), *this);
}

/// The wishes of the present cells, where those go with the bodies.
SizeSources FlowMedium::sources_of_solution(const Vector& q) {
  if (!grid_) return {};
  WantedSizes wanted = adaptation_.wanted();
  for (const auto& field : *fields_) field->ask_for_layers(grid_->view(), wanted);
  return wanted.sources(adaptation_.framed(grid_->mesh, grid_->motion.shape(q)));
}

/// Each mesh shows more closely where the formulas need small cells.
std::unique_ptr<FlowMedium::Grid> FlowMedium::next_grid(const Vector& q, Instant t) {
  SizeSources of_solution = sources_of_solution(q);
  std::unique_ptr<Grid> grid = of_solution.empty() ? other_first_grid(q, t) : nullptr;
  SizeSources sources = of_solution;
  FormulaSizes::Request request;
  for (int pass = 1; !grid; ++pass) {
    try {
      grid = make_grid(q, sources);
    } catch (const StepFailure&) {
      if (pass > 1) throw request.failure();  // its cells are too small for Gmsh
      if (of_solution.empty()) throw;
      // Small cells fold where an outline has all but a cusp. The next solve shows what the usual ones lack.
      sources = of_solution = {};
      grid = make_grid(q);
    }
    request = formula_sizes_.request(grid->mesh, grid->shape, t);
    if (pass == most_refinements && request.excess > excess_in_use) throw request.failure();
    if (request.excess < excess_when_new || pass == most_refinements) break;
    grid.reset();
    sources = of_solution;
    sources.add(request.sources);
  }
  adaptation_.change_mesh(grid->mesh,
                          sources.empty() ? std::nullopt : std::optional(usual_sizes(*scene_, q, settings_, needs_)));
  return grid;
}

bool FlowMedium::is_outrun(Instant t) const {
  return grid_->falls_short || ((grid_->has_features || formula_sizes_.uses_time()) &&
                                formula_sizes_.request(grid_->mesh, grid_->shape, t).excess > excess_in_use);
}

/// A mesh of a beat's middle often lasts for good, and one of a bent shape only for a part of the beat. So if the first
/// mesh fails close to the start, as one unlucky cell can make it, a slightly different one of that shape comes next.
std::unique_ptr<FlowMedium::Grid> FlowMedium::other_first_grid(const Vector& q, Instant t) {
  if (!grid_) return nullptr;
  const bool is_close = relative_distance(*bodies_, q - scene_->initial) < close_to_start;
  if (first_meshes_ < most_first_meshes && is_close && has_rods(*bodies_) && settings_.remesh == Remesh::when_needed) {
    const auto timer = timers_->time("meshing");
    MeshSettings other = settings_;
    other.near *= 1 - 0.02 * first_meshes_++;
    auto grid = std::make_unique<Grid>(generate_mesh(*scene_, scene_->initial, other, needs_), *this);
    grid->shape = grid->motion.shape(q);
    if (is_fit_for_use(grid->mesh, grid->shape, needs_.curved) &&
        formula_sizes_.request(grid->mesh, grid->shape, t).excess < excess_when_new)
      return grid;
  }
  first_meshes_ = most_first_meshes;
  return nullptr;
}

void FlowMedium::serialize(Archive& archive) {
  Mesh& mesh = archive.is_loading() ? loaded_.emplace() : grid_->mesh;
  archive.section("mesh", mesh, placed_at_);
  mesh.lattice = scene_->domain.lattice;
  if (scene_->domain.is_periodic()) archive.section("seams", mesh.shifts, mesh.twins);
  if (archive.lacks("first meshes")) {
    first_meshes_ = most_first_meshes;
  } else {
    archive.section("first meshes", first_meshes_);
  }
  if (!archive.lacks("slices")) archive.section("slices", mesh.slices);
  if (archive.is_loading()) require_fit(mesh, *scene_);
  adaptation_.serialize(archive, mesh);
  if (!archive.is_loading()) return;
  require_sound(first_meshes_ > 0);
  require_sound(placed_at_.size() == scene_->initial.size(), "its mesh does not fit the rods");
  for (const auto& field : *fields_) field->require_fit(mesh, placed_at_.size());
}

void FlowMedium::start(const Vector& q) {
  if (loaded_) {
    grid_ = std::make_unique<Grid>(std::move(*loaded_), *this);
    grid_->shape = grid_->motion.shape(placed_at_);
    loaded_.reset();
  } else {
    grid_ = next_grid(q, needs_.end_time.at(0));
    placed_at_ = q;
  }
}

/// Moves the mesh to q if it stays good enough.
bool FlowMedium::follow(const Vector& q) {
  if (q == placed_at_) return true;
  if (settings_.remesh == Remesh::every_step) return false;
  const auto timer = timers_->time("mesh_motion");
  if (!scene_->domain.is_bounded() &&
      !FarBoundary::of(grid_->mesh, scene_->domain).does_for(FarBoundary::around(*scene_, q, settings_.refinement)))
    return false;
  MeshShape moved = grid_->motion.shape(q);
  if (!is_fit_for_use(grid_->mesh, moved, needs_.curved)) return false;
  grid_->shape = std::move(moved);
  return true;
}

bool FlowMedium::place(const Vector& q, Instant t, Vector& flow) {
  const bool remeshed = !follow(q) || is_outrun(t);
  if (remeshed) {
    std::unique_ptr<Grid> fresh = next_grid(q, t);
    const auto timer = timers_->time("meshing");
    if (flow.size() > 0)
      flow = FlowSampler(grid_->mesh, grid_->shape, grid_->space).transfer(flow, fresh->space, fresh->shape);
    for (const auto& field : *fields_) field->change_mesh(grid_->view(), fresh->view());
    grid_ = std::move(fresh);
  }
  set_up(q, t);
  return remeshed;
}

void FlowMedium::shift(const Vector& q, Instant t) {
  if (q != placed_at_) grid_->shape = grid_->motion.shape(q);
  set_up(q, t);
}

void FlowMedium::set_up(const Vector& q, Instant t) {
  placed_at_ = q;
  time_ = t;
  const auto timer = timers_->time("assembly");
  grid_->conditions.set_time(t);
  std::vector<Vec2> positions = grid_->space.node_positions(grid_->shape);
  Vector load = grid_->conditions.load();
  grid_->surface.place(positions, t, grid_->conditions.prescribed(), load);
  const bool feels_strain = fluid_->depends_on_rate() && !ambient_.is_zero();
  grid_->stokes.place(std::move(positions), t, std::move(load),
                      feels_strain ? ambient_.strain(ambient_.places().front(), t) : Mat2::Zero());
  grid_->fluxes = cell_fluxes(grid_->mesh, grid_->space, grid_->stokes.positions());
  std::vector<Vector> held;
  held.reserve(free_periods_.size());
  for (const int period : free_periods_) held.push_back(grid_->fluxes[period]);
  grid_->stokes.hold(std::move(held));
  grid_->wet.place(q, grid_->shape);
  grid_->null_space = {free_motions(*scene_, q), grid_->space, grid_->stokes.positions(), fluid_->viscosity};
}

void FlowMedium::expect(const Stage& stage, const Vector& velocity) {
  if (needs_.end_time > 0)
    phase_ =
        stage.step.transient() > 0 && has_rods(*bodies_) ? Adaptation::Phase::transient : Adaptation::Phase::in_time;
  if (!grid_->rings.empty()) grid_->stokes.add_load(grid_->rings.load(stage));
  if (stress_ != nullptr) stress_->expect({stage.step, stage.geometry, velocity, grid_->view(), Vector(), left_out()});
}

bool FlowMedium::has_settled() {
  return stress_ == nullptr || stress_->settle();
}

bool FlowMedium::needs_new_nodes(const Vector& flow) {
  const auto timer = timers_->time("meshing");
  // What the solver leaves over, what rounding leaves of a balanced load or an ambient flow, and what a relaxing stress
  // stirs up.
  const double speed = 1e-4 * typical_speed(flow) + 1e-8 * grid_->stokes.load().lpNorm<1>() / fluid_->viscosity +
                       1e-6 * free_values().offset.lpNorm<Eigen::Infinity>() + 1e-3 * speed_of_stress_;
  const double noise = fluid_->viscosity * square(speed) * length_of(grid_->mesh.triangles);
  const auto needs_layers = [](const auto& field) { return field->needs_layers(); };
  return grid_->falls_short = adaptation_.review({grid_->view(), flow, time_, phase_, noise, stress_}) ||
                              std::ranges::any_of(*fields_, needs_layers);
}

bool FlowMedium::retreat() {
  if (stress_ != nullptr) stress_->retreat();
  return stress_ != nullptr;
}

const Vector& FlowMedium::residual(const Vector& flow) {
  const auto timer = timers_->time("assembly");
  grid_->stokes.evaluate(flow, evaluation_);
  grid_->null_space.add_forces(flow, evaluation_.residual);
  if (stress_ != nullptr) {
    Vector forces = Vector::Zero(flow.size());
    stress_->add_forces(flow, forces);
    evaluation_.residual += forces;
    speed_of_stress_ = typical_speed(forces) / fluid_->viscosity;
  }
  return evaluation_.residual;
}

void FlowMedium::tangent_times(const Vector& v, Vector& result) const {
  grid_->stokes.tangent_times(v, result);
  grid_->null_space.add_forces(v, result);
  if (stress_ != nullptr) stress_->add_tangent_times(v, result);
}

const SparseMatrix& FlowMedium::tangent_matrix() const {
  if (stress_ == nullptr) return grid_->stokes.tangent_matrix();
  return grid_->stokes.tangent_matrix([&](int cell) { return stress_->viscosity(cell); });
}

double FlowMedium::typical_speed(const Vector& flow) const {
  double squared_speed = 0;
  for (const int dof : grid_->space.velocity_dof) squared_speed += flow.segment<2>(dof).squaredNorm();
  return std::sqrt(squared_speed / length_of(grid_->space.velocity_dof));
}

double FlowMedium::residual_scale(const Vector& flow) const {
  // A body that just goes with an ambient flow disturbs nothing, and a stress can relax in a fluid at rest.
  const double floor =
      (ambient_.is_zero() ? 0 : 1e-6 * free_values().offset.lpNorm<Eigen::Infinity>()) + 1e-2 * speed_of_stress_;
  return std::min(evaluation_.least_viscosity / fluid_->viscosity, 1.0) * (typical_speed(flow) + floor);
}

void FlowMedium::linearize(const Vector& flow) {
  const auto timer = timers_->time("assembly");
  grid_->stokes.linearize(flow);
  if (stress_ != nullptr) stress_->linearize(flow);
}

Vector FlowMedium::diagonal_shift() const {
  const DofMap& map = free_values();
  Vector shift = Vector::Zero(map.unknowns);
  const Vector& shares = grid_->null_space.shares();
  for (int dof = 0; dof < length_of(shares); ++dof) {
    if (map.unknown[dof] != DofMap::fixed) shift[map.unknown[dof]] = null_space_shift * shares[dof];
  }
  for (int dof = 0; dof < length_of(map.unknown) && !free_periods_.empty(); ++dof) {
    if (map.unknown[dof] != DofMap::fixed) shift[map.unknown[dof]] += null_space_shift / map.unknowns;
  }
  for (const int dof : grid_->space.pressure_dof) shift[map.unknown[dof]] = -pressure_shift;
  for (int k = 0; k < length_of(free_periods_); ++k) shift[map.unknown[grid_->space.flux_dof + k]] = -pressure_shift;
  if (grid_->space.multiplier_dof >= 0) shift[map.unknown[grid_->space.multiplier_dof]] = pressure_shift;
  return shift;
}

std::vector<double> FlowMedium::body_pressures(const Vector& flow) const {
  if (!scene_->can_change_area()) return {};
  std::vector<double> pressures(bodies_->size(), 0.0);
  std::vector<double> perimeters = pressures;
  for (int k = 0; k < length_of(grid_->mesh.edges); ++k) {
    const BoundaryEdge& edge = grid_->mesh.edges[k];
    if (edge.body < 0) continue;
    const double length = (grid_->shape.vertices[edge.next] - grid_->shape.vertices[k]).norm();
    pressures[edge.body] += length * flow[grid_->space.pressure_dof[k]];
    perimeters[edge.body] += length;
  }
  for (int body = 0; body < length_of(pressures); ++body) pressures[body] /= perimeters[body];
  return pressures;
}

/// In a closed domain its mean is zero, like that of the rest. Without bounds it is zero at the origin.
RestingPressure FlowMedium::resting_pressure() const {
  RestingPressure resting = grid_->conditions.resting_pressure();
  if (resting.gradient.isZero(0) || !scene_->domain.is_closed() || !scene_->domain.is_bounded()) return resting;
  double area = 0;
  double sum = 0;
  for (const Triangle& triangle : grid_->mesh.triangles) {
    const auto corner = [&](int k) { return grid_->shape.vertices[triangle[k]]; };
    const double part = cross(corner(1) - corner(0), corner(2) - corner(0));
    area += part;
    sum += part * resting.at((corner(0) + corner(1) + corner(2)) / 3);
  }
  resting.level -= sum / area;
  return resting;
}

MediumPowers FlowMedium::powers(const Vector& flow) const {
  const CarriedStress::Powers of_stress = stress_ != nullptr ? stress_->powers() : CarriedStress::Powers();
  return {.dissipation = evaluation_.dissipation + of_stress.dissipation,
          .pressure = evaluation_.pressure_power,
          .input = evaluation_.residual.dot(free_values().offset) + grid_->stokes.load().dot(flow) + of_stress.input,
          .slips = grid_->surface.slip_powers(evaluation_.residual)};
}

std::unique_ptr<PointFlow> FlowMedium::point_flow(const Vector& /*q*/, const Vector& flow) const {
  return std::make_unique<MeshFlow>(grid_->view(), flow);
}

FlowReport FlowMedium::report(const Vector& flow) const {
  FlowReport result{.boundaries = grid_->conditions.totals(flow, evaluation_.residual, left_out()),
                    .body_pressures = body_pressures(flow)};
  if (const double far = grid_->conditions.far_velocity(flow).norm(); far > 0)
    result.far_flow = far / (typical_speed(flow) + 1e-6 * free_values().offset.lpNorm<Eigen::Infinity>());
  add_footprints(result.boundaries);
  for (int k = 0; k < length_of(result.boundaries); ++k) {
    const Vec2& shift = scene_->domain.boundaries[k].shift;
    for (int period = 0; period < length_of(grid_->fluxes) && !shift.isZero(0); ++period)
      result.boundaries[k].flux +=
          std::round(scene_->domain.lattice.gradient(period).dot(shift)) * grid_->fluxes[period].dot(flow);
  }
  const auto rounding = [&] { return 1e-9 * grid_->stokes.load().lpNorm<1>() / fluid_->viscosity; };
  if (const double drift = grid_->null_space.drift(flow);
      drift > 0 && drift > least_drift * typical_speed(flow) + rounding())
    result.drift = drift;
  result.has_false_flow = grid_->stokes.may_stir() && typical_speed(flow) > 1e-4 * rounding() &&
                          evaluation_.compression > most_compression * evaluation_.dissipation;
  return result;
}

/// The flux correction makes a dry root feel the pressure next to it. Its obstacle feels the opposite, and the resting
/// pressure there too.
void FlowMedium::add_footprints(std::vector<BoundaryTotals>& totals) const {
  Vector added;
  for (int k = 0; k < length_of(*bodies_); ++k) {
    const MovingOutline& outline = scene_->outlines[k];
    for (const Root& root : outline.roots) {
      const std::optional<Vec2>& center =
          root.host < 0 ? scene_->domain.boundaries[root.boundary].obstacle_center : std::nullopt;
      if (!center) continue;
      if (added.size() == 0) added = grid_->wet.added_forces(evaluation_.residual, placed_at_.size());
      const PlanarBody& body = *(*bodies_)[k];
      Wrench sum;
      for (int j = 0; j <= body.elements(); ++j) {
        const int node = body.node(j);
        if (&outline.root_near(body.nodes()[j]) != &root) continue;
        sum.add(placed_at_.segment<2>(node) - root.shift - *center, added.segment<2>(node),
                cross(placed_at_.segment<2>(node + 2), added.segment<2>(node + 2)));
      }
      const Loop& loop = scene_->domain.ground(root.loop);
      const Segment footprint{loop.at(root.leaves), loop.at(root.returns)};
      const Vec2 arm = footprint.at(0.5) - *center;
      sum.add(arm, -grid_->conditions.resting_pressure().gradient.dot(arm) * perp(footprint.to - footprint.from));
      totals[root.boundary].force += sum.force;
      totals[root.boundary].torque += sum.moment;
    }
  }
}

std::optional<FlowPicture> FlowMedium::picture(const Vector& q, const Vector& flow, FrameTime moment) const {
  const Instant t = moment.holds_flow ? time_ : moment.t;
  FlowPicture result = moving_picture(q, flow, t);
  for (const auto& carried : *fields_) carried->add_fields(result.field, moment);
  if (!scene_->domain.is_bounded()) result.field = cropped(result.field, scene_->surroundings(q));
  if (scene_->domain.is_periodic()) result.field = wrapped(result.field, scene_->domain.lattice);
  Background behind{resting_pressure(), ambient_, t};
  behind.resting.level += grid_->conditions.resting_level(t) - grid_->conditions.resting_pressure().level;
  for (int k = 0; k < length_of(result.field.positions); ++k)
    result.field.pressure[k] += behind.pressure(result.field.positions[k]);
  return result;
}

/// But for the background's pressure.
FlowField FlowMedium::true_field(const Space& space, const MeshShape& shape, Vector flow, Instant t) const {
  if (!ambient_.is_zero()) {
    const Background behind{{}, ambient_, t};
    const std::vector<Vec2> positions = space.node_positions(shape);
    for (int k = 0; k < length_of(positions); ++k)
      flow.segment<2>(space.velocity_dof[k]) += behind.velocity(positions[k]);
  }
  return flow_field(space, shape, *fluid_, flow, t);
}

FlowPicture FlowMedium::moving_picture(const Vector& q, const Vector& flow, Instant t) const {
  Mesh moved = grid_->mesh;
  moved.born = grid_->motion.shape(q);
  const auto has_fields = [](const auto& field) { return field->has_fields(); };
  if (!is_unfolded(moved, moved.born, needs_.curved) && std::none_of(fields_->begin(), fields_->end(), has_fields)) {
    try {
      const std::unique_ptr<Grid> fresh = make_grid(q);
      const Vector carried =
          FlowSampler(grid_->mesh, grid_->shape, grid_->space).transfer(flow, fresh->space, fresh->shape);
      return {fresh->mesh, true_field(fresh->space, fresh->shape, carried, t)};
    } catch (const Failure&) {
      // A picture must not end a run, so it shows the folded cells.
    }
  }
  FlowField field = true_field(grid_->space, moved.born, flow, t);
  return {std::move(moved), std::move(field)};
}

}  // namespace rodfsi
