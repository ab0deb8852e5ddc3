#include "transport/species/resolution.h"

#include <set>

#include "core/limits.h"
#include "transport/species/cell_errors.h"

namespace rodfsi {
namespace {

/// Of a species' range.
constexpr double usual_tolerance = 2e-3;
constexpr double unresolved_error = 0.03;
/// A field that has all but evened out need not be followed any further.
constexpr double least_range = 1e-3;
/// Of how far an even field has come. Its range is only what the solves leave over.
constexpr double of_even = 0.05;

/// Lengths over the smallest cell. Corners and sharp edges would take any number.
constexpr double cells_when_steady = 2048;
constexpr double cells_in_time = 256;
constexpr double cells_when_young = 50;
constexpr double usual_most_cells = 150'000;

constexpr int most_deepening = 2;
constexpr int no_wish = -4;

/// A speck is measured against its own size.
double length_of_field(const Placement& at, double usual, const Range& range, double length) {
  if (range.width() == 0) return length;
  const double area = at.norm_weights.sum() * std::min(usual - range.low, range.high - usual) / range.width();
  return std::clamp(8 * std::sqrt(std::max(area, 0.0)), 1e-5 * length, length);
}

/// Layers move through the mesh, so each cell takes over a part of the errors around it.
Vector spread_out(const FineMesh& mesh, const Vector& errors) {
  Vector around = Vector::Zero(mesh.nodes);
  for (int cell = 0; cell < length_of(mesh.cells); ++cell) {
    for (const int node : std::span(mesh.cells[cell].nodes).first(3))
      around[node] = std::max(around[node], errors[cell]);
  }
  Vector spread = errors;
  for (int cell = 0; cell < length_of(mesh.cells); ++cell)
    spread[cell] = std::max(errors[cell], mesh.on_cell(cell, around).maxCoeff() / 2);
  return spread;
}

/// A corner is never resolved, but it is only a point. A layer has a length.
bool spoils_results(const Placement& at, const Vector& errors, const std::vector<int>& changes, double length) {
  double spoilt = 0;
  for (int cell = 0; cell < length_of(errors); ++cell) {
    if (changes[cell] <= 0 && errors[cell] * square(at.attention_of(cell)) > unresolved_error) spoilt += at.size(cell);
  }
  return spoilt > length / 2;
}

/// Each level halves the area, and the error goes with the size cubed.
int change_for(double excess) {
  if (excess > 1) return excess > 2.83 ? 2 : 1;
  int change = 0;
  for (; change > no_wish && excess < 1.0 / 6; excess *= 2.83) --change;
  return change;
}

}  // namespace

ErrorIndicator::ErrorIndicator(const SpeciesList& species, const FramedMesh& roots, const Placement& at,
                               const Level& level, const IndicatorSettings& indicator_settings)
    : at_(&at), thicknesses_(roots.frames.size(), infinity) {
  const double thin = indicator_settings.length / (cells_in_time * square(indicator_settings.refinement));
  for (int cell = 0; cell < length_of(at.cells); ++cell) {
    const int root = at.mesh->cells[cell].root;
    is_in_slice_.push_back(roots.mesh.is_slice(root));
    const bool has_wall = is_in_slice_.back() || (roots.frames[root].has_wall && at.size(cell) < 2 * thin);
    frames_.emplace_back(Corners{at.cells[cell].col(0), at.cells[cell].col(1), at.cells[cell].col(2)},
                         has_wall ? std::optional<Vec2>(roots.frames[root].axes.col(0)) : std::nullopt);
  }
  // The limit moves fast with the refinement, so that a result which depends on it gets a wide bar.
  const double cells =
      (indicator_settings.is_steady ? cells_when_steady : cells_in_time) * square(indicator_settings.refinement);
  const double usual_error = usual_tolerance / std::pow(indicator_settings.refinement, 3);
  const int parts = indicator_settings.is_thorough ? 8 : 2;
  std::vector<Demand> demands;
  std::vector<std::pair<Vector, double>> fields;  // the errors and the length of each
  for (int k = 0; k < length_of(species); ++k) {
    const Vector& values = level.values[k];
    Eigen::Matrix2Xd parts_of_errors = field_errors(at, frames_, values);
    Range range = at.range(values);
    const double length = length_of_field(at, at.usual(values), range, indicator_settings.length);
    add_boundary_misses(species[k], at, values, indicator_settings.t, parts_of_errors);
    Vector errors = parts_of_errors.colwise().norm();
    if (indicator_settings.is_start) {
      const Misfit misfit = misfit_in_cells(species[k].initial, at, {}, parts);
      errors = errors.cwiseMax(misfit.errors);
      range.include(misfit.range);
    }
    const double range_that_counts =
        std::max({range.width(), errors.maxCoeff() * at.attention.minCoeff(), least_range * level.inventories[k].widest,
                  of_even * std::min(at.rms(values), at.rms_about(values, level.inventories[k].first_usual)),
                  1e-9 * values.lpNorm<Eigen::Infinity>(), 1e-200});
    errors /= range_that_counts;
    fields.emplace_back(errors, length);
    const double young = std::min(0.3 * std::sqrt(species[k].diffusivity * std::max(indicator_settings.transient, 0.0)),
                                  length / cells_when_young) /
                         indicator_settings.refinement;
    demands.push_back({indicator_settings.is_steady ? errors : spread_out(*at.mesh, errors), length / cells, young});

    if (species[k].diffusivity > 0)
      ask_for_layers(roots, parts_of_errors / (range_that_counts * usual_error), thin / 2,
                     0.3 * std::sqrt(species[k].diffusivity * std::max(indicator_settings.transient, 0.0)));

    const auto add_data = [&](const Misfit& misfit, double own_length) {
      const double scale = std::max(misfit.range.high, -misfit.range.low);
      if (scale > 0) demands.push_back({misfit.errors / (5 * scale), own_length / cells, 0});
    };
    if (species[k].source_has_places) {
      const Function typical([&](const Arguments& place) { return species[k].source.peek(place); }, false);
      const Misfit misfit = misfit_in_cells(typical, at, indicator_settings.t, parts);
      add_data(misfit, length_of_field(at, misfit.usual, misfit.range, indicator_settings.length));
    }
    for (const SurfaceCondition& condition : species[k].conditions) {
      if (condition.amount.is_constant()) continue;
      // It jumps at points only, which take few cells. A pore is measured against its own width.
      const Misfit misfit = misfit_on_sides(condition, at, indicator_settings.t);
      add_data(misfit, std::min(indicator_settings.length / 16,
                                misfit.integral / std::max(misfit.range.high, -misfit.range.low)));
    }
  }

  const double most_cells = std::min(usual_most_cells * square(indicator_settings.refinement),
                                     1.0 * limits::species_cells / length_of(species));
  for (double tolerance = usual_error;; tolerance *= 2) {
    choose(demands, tolerance);
    if ((1 - spare_share()) * length_of(changes_) <= most_cells || tolerance > 1) break;
  }
  if (!indicator_settings.may_refine || length_of(changes_) > most_cells) {
    for (int& change : changes_) change = std::min(change, 0);
    needs_cells_ = false;
  }
  for (int k = 0; k < length_of(species) && indicator_settings.transient <= 0; ++k) {
    const Vector& errors = fields[k].first;
    if (spoils_results(at, errors, changes_, fields[k].second))
      unresolved_.push_back({k, centre_of(frames_[std::ranges::max_element(errors) - errors.begin()].corners)});
  }
}

/// A singular point touches two edges, and a layer more in a row.
void ErrorIndicator::ask_for_layers(const FramedMesh& roots, const Eigen::Matrix2Xd& excesses, double thin,
                                    double least) {
  std::set<int> too_thick;
  for (int cell = 0; cell < length_of(frames_); ++cell) {
    if (!frames_[cell].has_wall) continue;
    const int root = at_->mesh->cells[cell].root;
    const double thickness =
        std::max(frames_[cell].extents.y() * std::max(1.5 / std::cbrt(excesses(1, cell)), 0.2), least);
    const double present = roots.frames[root].extents.y();
    if (!is_in_slice_[cell] && (thickness > thin || excesses(1, cell) < 2 * excesses(0, cell))) continue;
    thicknesses_[root] = std::min(thicknesses_[root], thickness);
    if (thickness < std::min(present / 4, thin)) too_thick.insert(roots.walls[root]);
  }
  const auto next = [&](int edge) { return roots.mesh.edges[edge].next; };
  const auto starts_row = [&](int edge) {
    return too_thick.contains(next(edge)) && too_thick.contains(next(next(edge)));
  };
  needs_layers_ |= roots.mesh.slices.empty() ? std::ranges::any_of(too_thick, starts_row) : too_thick.size() > 2;
}

void ErrorIndicator::choose(const std::vector<Demand>& demands, double tolerance) {
  changes_.assign(at_->cells.size(), no_wish);
  int too_large = 0;
  needs_cells_ = false;
  for (int cell = 0; cell < length_of(changes_); ++cell) {
    const double attention = at_->attention_of(cell);
    const double size = (is_in_slice_[cell] ? frames_[cell].extents.x() : at_->size(cell)) * attention;
    for (const Demand& demand : demands) {
      const double excess = demand.errors[cell] * attention / tolerance;
      int change = change_for(excess);
      while (change > 0 && square(size) < (1 << change) * square(std::max(demand.least_size, demand.least_for_now)))
        --change;
      if (size < demand.least_size / 2) change = std::min(change, -1);
      changes_[cell] = std::max(changes_[cell], change);
      needs_cells_ = needs_cells_ || (change > 0 && excess > 3);
    }
    too_large += changes_[cell] > 0 ? 1 : 0;
  }
  needs_cells_ = needs_cells_ || 20 * too_large > length_of(changes_);
}

double ErrorIndicator::spare_share() const {
  double count = 0;
  for (int cell = 0; cell < length_of(changes_); ++cell)
    count += std::ldexp(1.0, std::max(changes_[cell], -at_->mesh->cells[cell].depth));
  return 1 - count / length_of(changes_);
}

std::vector<SizeRequest> ErrorIndicator::requests() const {
  std::vector<SizeRequest> requests;
  for (int index = 0; index < length_of(changes_); ++index) {
    const FineMesh::Cell& cell = at_->mesh->cells[index];
    const int change = changes_[index];
    if ((change == no_wish || is_in_slice_[index]) && cell.depth + change <= 0) continue;
    const double area = std::ldexp(square(at_->size(index)) / 2, -change);
    const auto add = [&](const Corners& part) {
      requests.push_back({cell.root, centre_of(part), cell.depth + change, area});
    };
    if (change < most_deepening) {
      add(cell.corners);
    } else {
      for (const Corners& half : halves_of(cell.corners)) add(half);
    }
  }
  return requests;
}

}  // namespace rodfsi
