#include <fmt/format.h>
#include <fmt/ranges.h>
#include "case/checks/checks.h"
#include "core/wording.h"
#include "spatial/rod/spatial_rod.h"

namespace rodfsi {
namespace {

/// Empty if a support starts where its motion does. A host's own x axis has this angle.
std::string start_problem(const SupportSettings& held, const CrossSection& first, double length,
                          double host_angle = 0) {
  const auto text = [](const Vec3& v) { return fmt::format("[{:.9g}]", fmt::join(v, ", ")); };
  if (held.driven_position && (held.driven_position->in_space({}) - first.position).norm() > 1e-6 * length)
    return "starts at " + text(first.position) + ", but its 'motion.position' is elsewhere at t = 0; make them agree";
  if (held.driven_axes && (held.driven_axes(first.axes, {}) - first.axes).norm() > 1e-5)
    return "starts along " + text(first.axes.col(0)) + " with the normal " + text(first.axes.col(1)) +
           ", but its 'motion' differs at t = 0; make them agree";
  const bool is_level = first.axes(2, 2) > 1 - 1e-12;
  if (held.driven_angle_degrees && is_level &&
      (direction(((*held.driven_angle_degrees)(0) + host_angle) * degree) - first.axes.col(0).head<2>()).norm() > 1e-6)
    return "starts along " + text(first.axes.col(0)) +
           ", but its 'motion.angle_degrees' differs at t = 0; make them agree";
  return {};
}

void check_spatial_rod(const SpatialRod& rod, const Vector& q) {
  const auto refuse = [&](const std::string& problem) {
    if (!problem.empty()) throw InputError(rod.title() + " " + problem);
  };
  for (const int end : both_ends) {
    const EndSettings& tip = rod.settings().ends[end];
    const CrossSection first = rod.first_section(end);
    refuse(start_problem(tip, first, rod.length(), tip.host ? angle_between({1, 0}, tip.host->axis) / degree : 0));
  }
  rod.require_possible(q);
  if (rod.feedback() != nullptr) std::ignore = rod.feedback()->initial();
}

void check_spatial_overlaps(const ParsedCase& parsed, const SpatialParts& parts, const Vector& q, Problems& problems) {
  double thinnest = infinity;
  for (const auto& body : parts.bodies)
    thinnest = std::min(thinnest, body->is_rigid() ? body->shape().solids[0].semi_axes.minCoeff() / 5
                                                   : 2 * body->half_width(body->length() / 2));
  const Hulls hulls(parts.bodies, parts.roots, parsed.model.has_wall(), thinnest / 10);
  const Hulls::Placing placing = hulls.place(q);
  if (const std::optional<Hulls::Pair> pair = hulls.closest(placing); pair && pair->distance < thinnest / 100) {
    const int body = hulls.hull(pair->first).body;
    problems.add(parsed.place_of_body(body),
                 hulls.title(*pair) + " touch or overlap; change the 'position', 'direction' or shape of the " +
                     parts.bodies[body]->kind());
  }
}

}  // namespace

void check_placement_in_space(const ParsedCase& parsed, const std::vector<RodSettings>& rods, Problems& problems) {
  if (problems.count() > 0) return;
  for (int k = 0; k < length_of(parsed.probes); ++k) {
    if (parsed.model.has_wall() && parsed.probes[k].position.y() < 0)
      problems.add(parsed.places.probes[k], fmt::format("probe {} lies below the wall 'bottom'; change its 'position'",
                                                        quote(parsed.probes[k].name)));
  }
  const auto reporting = [&](int body, const auto& check) {
    try {
      check();
    } catch (const InputError& error) {
      problems.add(parsed.place_of_body(body), error.what());
    } catch (const Failure& failure) {
      problems.add(parsed.place_of_body(body), failure.with_remedy());
    }
  };
  for (int k = 0; k < length_of(rods); ++k) {
    reporting(k, [&] {
      if (const std::string problem = shape_problem(rods[k]); !problem.empty())
        throw InputError("rod " + quote(rods[k].name) + " " + problem);
      const SpatialRod alone(rods[k], 0);
      Vector q(alone.coordinates());
      alone.set_initial_shape(q);
      check_spatial_rod(alone, q);
    });
  }
  for (int k = length_of(rods); const ParsedBody& body : parsed.bodies) {
    reporting(k++, [&] {
      const RigidSettings& own = body.settings;
      const std::string problem = own.semi_axes.minCoeff() < 1e-9 * own.origin().norm()
                                      ? "is lost in rounding so far from the origin; move its 'position' closer"
                                      : start_problem(own, {own.origin(), own.axes, 1}, own.semi_axes.maxCoeff());
      if (!problem.empty()) throw InputError("body " + quote(own.name) + " " + problem);
    });
  }
  if (problems.count() > 0) return;
  const SpatialParts parts = parsed.make_spatial_bodies(rods);
  check_spatial_overlaps(parsed, parts, initial_coordinates(parts.bodies), problems);
}

}  // namespace rodfsi
