#include "media/flow/adaptation.h"

#include "fluid/error_estimate.h"

namespace rodfsi {
namespace {

/// Errors in units of the tolerance. A new mesh costs a steady case one solve, but a run in time many steps.
constexpr double error_to_start = 2;
constexpr double error_to_start_in_time = 10;
constexpr double error_to_start_in_transient = 100;
constexpr double error_to_aim_at = 0.5;
constexpr double least_progress = 0.7;
constexpr int most_adapting_passes = 12;
constexpr double usual_most_triangles = 100'000;
constexpr double most_triangles_with_layers = 300'000;
constexpr double hopeless_error = 0.03;
constexpr double worthwhile_coarsening = 3;
constexpr double least_size_with_stress = 1.0 / 5;  // of `mesh.near`

/// A beat passes through moments of all but rest, whose errors do not matter.
constexpr double faint_share = 0.1;
constexpr double fading = 0.8;

bool takes_shear(const Domain& domain, const BoundaryEdge& edge) {
  return edge.body >= 0 || domain.boundaries[edge.boundary].is_no_slip();
}

}  // namespace

void Adaptation::change_mesh(const Mesh& mesh, const std::optional<SizeField>& usual) {
  walls_ = walls_of_cells(*domain_, mesh);
  neighbours_.clear();
  const FramedMesh at = framed(mesh, mesh.born);
  memory_.usual_sizes.resize(walls_.size());
  for (int cell = 0; cell < length_of(walls_); ++cell)
    memory_.usual_sizes[cell] = usual ? (*usual)(centre_of(at.frames[cell].corners)) : at.size(cell);
  memory_.wanted = WantedSizes::as_they_are(at, memory_.usual_sizes);
  memory_.first_count = 0;
}

void Adaptation::serialize(Archive& archive, const Mesh& mesh) {
  if (archive.is_loading()) change_mesh(mesh, std::nullopt);
  if (archive.lacks("adaptation")) return;
  // A checkpoint holds finite numbers only.
  const std::array lists{&memory_.usual_sizes, &memory_.wanted.along, &memory_.wanted.across};
  for (std::vector<double>* sizes : lists) std::ranges::replace(*sizes, infinity, 0);
  archive.section("adaptation", memory_);
  for (std::vector<double>* sizes : lists) {
    std::ranges::replace(*sizes, 0, infinity);
    require_sound(sizes->size() == walls_.size() && std::ranges::all_of(*sizes, [](double size) { return size > 0; }));
  }
  for (int cell = 0; cell < length_of(walls_); ++cell)
    require_sound(walls_[cell] != no_wall || memory_.wanted.across[cell] == infinity);
}

WantedSizes Adaptation::wanted() const {
  if (memory_.is_active) return memory_.wanted;
  return {std::vector(walls_.size(), infinity), std::vector(walls_.size(), infinity)};
}

bool Adaptation::should_refine(const ErrorDistribution& errors, double tolerance, Phase phase) const {
  const double start = phase == Phase::steady
                           ? error_to_start
                           : (phase == Phase::transient ? error_to_start_in_transient : error_to_start_in_time);
  if (passes_ == 0) return errors.total() > std::max(start * tolerance, 2 * memory_.accepted_error);
  const bool has_room = length_of(walls_) < most_triangles_with_layers * square(settings_->refinement);
  return errors.total() > tolerance && has_room &&
         (errors.total() < error_to_beat_ || errors.needs_layers(tolerance)) && passes_ < most_adapting_passes;
}

/// Turns the errors into shares of a dissipation, and returns the sum of those across.
double Adaptation::normalize(std::vector<CellError>& errors, double dissipation, const Mesh& mesh) const {
  double across = 0;
  for (int cell = 0; cell < length_of(errors); ++cell) {
    // A side that takes no shear has no layer of its own. It only shows what that of a wall beside it spills.
    const bool is_spill =
        walls_[cell] != no_wall && !mesh.is_slice(cell) && !takes_shear(*domain_, mesh.edges[walls_[cell]]);
    errors[cell] = {errors[cell].along / dissipation, is_spill ? 0 : errors[cell].across / dissipation};
    across += errors[cell].across;
  }
  return across;
}

/// At a singular point a stress grows the faster the smaller the cells are, so refining there would never end.
void Adaptation::add_stress(const CarriedStress& stress, const FramedMesh& at, std::vector<CellError>& errors) const {
  const std::vector<CellError> of_velocity = errors;
  stress.add_errors(at, errors);
  const double least = least_size_with_stress * settings_->near / settings_->fineness();
  for (int cell = 0; cell < length_of(errors); ++cell) {
    if (at.size(cell) < least) errors[cell] = {0, of_velocity[cell].across};
  }
}

bool Adaptation::review(const Solve& solve) {
  if (settings_->tolerance == 0 || !solve.grid.space.is_quadratic()) return false;
  const FramedMesh at = framed(solve.grid.mesh, solve.grid.shape);
  if (neighbours_.empty()) neighbours_ = neighbours_of(at.mesh);
  auto [errors, dissipation] = velocity_errors(at, neighbours_, solve.grid.space, *fluid_, solve.flow, solve.t);
  memory_.recent_dissipation = std::max(dissipation, fading * memory_.recent_dissipation);
  if (passes_ == 0 && dissipation <= std::max(faint_share * memory_.recent_dissipation, solve.noise)) return false;
  const double of_velocity = normalize(errors, dissipation + solve.noise, at.mesh);
  if (solve.stress != nullptr) add_stress(*solve.stress, at, errors);

  const double tolerance = settings_->tolerance / std::pow(settings_->refinement, 4);
  const ErrorDistribution distribution(at, memory_.usual_sizes, std::move(errors));
  const bool refines = should_refine(distribution, tolerance, solve.phase);
  const bool is_hopeless =
      (of_velocity > hopeless_error && distribution.needs_layers(tolerance)) ||
      (solve.phase == Phase::steady && solve.stress == nullptr && distribution.total() > 3 * hopeless_error);
  if (!refines && passes_ > 0 && is_hopeless)
    throw cannot_follow("a layer of the flow", distribution.worst_place(),
                        "make it thicker, as with a larger 'fluid.permeability'");
  if (!refines)
    memory_.accepted_error = std::min(distribution.total(), passes_ > 0 ? infinity : memory_.accepted_error);
  passes_ = refines ? passes_ + 1 : 0;
  error_to_beat_ = distribution.needs_layers(tolerance) ? infinity : least_progress * distribution.total();
  memory_.is_active = memory_.is_active || refines;
  if (!memory_.is_active) return false;

  double count = 0;
  std::tie(memory_.wanted, count) =
      distribution.equidistributed(error_to_aim_at * tolerance, usual_most_triangles * square(settings_->refinement));
  if (memory_.first_count == 0) memory_.first_count = count;
  return refines || worthwhile_coarsening * count < memory_.first_count;
}

}  // namespace rodfsi
