#include <fmt/format.h>

#include <algorithm>

#include "body/rigid/rigid_body.h"
#include "body/rod/rod.h"
#include "case/checks/checks.h"
#include "geometry/contact/surfaces.h"
#include "geometry/scene.h"

namespace rodfsi {
namespace {

/// The boundary of the second loop that the first one meets, or -1.
int boundary_met(const Loop& loop, const Loop& other, const Vec2& shift) {
  if (loop.box().squared_distance(other.box().shifted(shift)) > 0) return -1;
  for (int j = 0; j < length_of(other.points()); ++j) {
    const Segment side = other.segment(j).shifted(shift);
    const Box around(side.from, side.to);
    for (int i = 0; i < length_of(loop.points()) && loop.box().squared_distance(around) == 0; ++i) {
      const Segment mine = loop.segment(i);
      if (Box(mine.from, mine.to).squared_distance(around) == 0 && meet(mine, side)) return other.boundary_of(j);
    }
  }
  return -1;
}

void check_obstacles(const ParsedCase& parsed, Problems& problems) {
  const Domain& domain = parsed.model.domain;
  for (int a = 0; a < length_of(domain.loops); ++a) {
    const Loop& loop = domain.loops[a];
    const std::string title = domain.boundaries[loop.boundary_of(0)].title();
    if (!(loop.box().extent().minCoeff() > 1e-9 * loop.box().min.norm()) ||
        !(loop.length() > 1e-7 * domain.diameter())) {
      problems.fail(parsed.places.loops[a],
                    title + " is too small for its distance from the origin or for the domain; move or enlarge it");
    }
    if (a == 0) continue;
    if (const int outside = domain.loop_that_excludes(loop.at(0), a); outside >= 0) {
      problems.add(parsed.places.loops[a], fmt::format("{} lies {}, at least in part; move it into the fluid", title,
                                                       whereabouts(domain, outside)));
      continue;
    }
    for (int b = 0; b <= a; ++b) {
      for (const Vec2& shift : domain.lattice.shifts(domain.loops[b].box(), loop.box())) {
        const int met = b == a && shift.isZero(0) ? -1 : boundary_met(loop, domain.loops[b], shift);
        if (met < 0 || domain.boundaries[met].is_periodic()) continue;
        problems.add(parsed.places.loops[a],
                     b == a ? title + " touches or overlaps its periodic image; make it smaller, or the cell larger"
                            : fmt::format("{} touches or overlaps {}; move it clear, or draw both as one 'polygon' or "
                                          "in a 'file'",
                                          title, domain.boundaries[met].title()));
        break;
      }
    }
  }
}

/// Empty if a support starts where its motion does.
std::string drive_problem(const SupportSettings& held, const char* what, const Vec2& position, const Vec2& tangent,
                          double length) {
  if (held.driven_position && ((*held.driven_position)(Arguments()) - position).norm() > 1e-6 * length) {
    return fmt::format("{} at [{:.9g}, {:.9g}], but its 'motion.position' is elsewhere at t = 0; make them agree", what,
                       position.x(), position.y());
  }
  if (held.driven_angle_degrees && (direction((*held.driven_angle_degrees)(0) * degree) - tangent).norm() > 1e-6) {
    return fmt::format("{} at {:.9g} degrees, but its 'motion.angle_degrees' differs at t = 0; make them agree", what,
                       angle_between({1, 0}, tangent) / degree);
  }
  return {};
}

std::string drive_problem(const Rod& rod, const Vector& q, int end) {
  const EndSettings& tip = rod.settings().ends[end];
  const Vec2 tangent = q.segment<2>(rod.end_node(end) + 2);
  return drive_problem(tip, tip.host ? "has an end that stands on its body" : "has an end",
                       q.segment<2>(rod.end_node(end)), tip.host ? seen_along(tip.host->axis, tangent) : tangent,
                       rod.length());
}

Vector initial_shape(const PlanarBody& alone) {
  Vector q(alone.coordinates());
  alone.set_initial_shape(q);
  return q;
}

void check_rod(const Rod& rod, const Domain& domain) {
  const Vector q = initial_shape(rod);
  for (const std::string& problem :
       {shape_problem(rod.settings()), drive_problem(rod, q, rod_start), drive_problem(rod, q, rod_end)}) {
    if (!problem.empty()) throw InputError("rod " + quote(rod.name()) + " " + problem);
  }
  rod.require_possible(q);
  if (rod.feedback() != nullptr) std::ignore = rod.feedback()->initial();
  for (const double share : {0.5, 0.1, 0.9}) {
    if (const int loop = domain.loop_that_excludes(rod.station_at(share * rod.length()).position(q)); loop >= 0) {
      throw InputError(
          fmt::format("rod {} lies {}, at least in part; change its {}", quote(rod.name()), whereabouts(domain, loop),
                      rod.settings().ring ? "'circle' or 'ellipse'" : "'position', 'angle_degrees' or 'length'"));
    }
  }
  std::ignore = rod.outline(domain, q);
}

void check_rigid(const RigidSettings& settings, const Domain& domain) {
  const RigidBody body(settings, 0);
  const auto refuse = [&](const std::string& problem) {
    throw InputError("body " + quote(body.name()) + " " + problem);
  };
  const Vec2 axis = direction(settings.angle_degrees * degree);
  if (body.nominal_thickness() < 1e-5 * body.length()) refuse("is too thin for its length; use a stiff rod");
  if (body.nominal_thickness() < 1e-10 * (settings.position.norm() + body.half_width(0)))
    refuse("is lost in rounding so far from the origin; move its 'position' closer");
  if (const std::string problem = drive_problem(settings, "starts", settings.position, axis, body.length());
      !problem.empty())
    refuse(problem);
  for (const double share : {0.0, 0.25, 0.5, 0.75}) {
    const Vec2 place = settings.position + turned_to(axis, settings.rim->at(share * settings.rim->length()));
    if (const int loop = domain.loop_that_excludes(place); loop >= 0)
      refuse(fmt::format("lies {}, at least in part; change its 'position'", whereabouts(domain, loop)));
  }
}

void check_overlaps(const ParsedCase& parsed, const PlanarBodies& bodies, Problems& problems) {
  const Scene scene = make_scene(parsed.model.domain, bodies);
  const double thinnest = scene.least_thickness();
  const Surfaces surfaces(scene, thinnest / 10);
  const Surfaces::Points points = surfaces.positions(scene.initial);
  std::vector<Surfaces::Pair> pairs = surfaces.overlaps(points);
  if (const auto closest = surfaces.closest(points); closest && closest->distance < thinnest / 100)
    pairs.push_back(*closest);
  const auto report = [&](int rod, const std::string& what) {
    problems.add(parsed.place_of_body(rod),
                 what + "; change the 'position', 'angle_degrees' or shape of the " + bodies[rod]->kind());
  };
  const auto later_rod = [&](const Surfaces::Pair& pair) {
    return std::max(surfaces.vertices()[pair.vertex].body, surfaces.vertices()[pair.segment].body);
  };
  for (const Surfaces::Pair& pair : pairs) report(later_rod(pair), surfaces.title(pair) + " touch or overlap");
  if (!pairs.empty()) return;
  if (const auto exit = surfaces.near_open_side(points, thinnest / 4))
    report(later_rod(*exit), surfaces.title(*exit) + ", which is open, all but touch");

  const auto grows_from = [&](int rod, int host) {
    const std::vector<Root>& roots = scene.outlines[rod].roots;
    return std::any_of(roots.begin(), roots.end(), [&](const Root& root) { return root.host == host; });
  };
  // A small body can lie wholly inside a rod or its head.
  std::vector<std::vector<Vec2>> outlines(bodies.size());
  for (int k = 0; k < length_of(points); ++k) {
    if (const int rod = surfaces.vertices()[k].body; rod >= 0) outlines[rod].push_back(points[k]);
  }
  for (int rod = 0; rod < length_of(outlines); ++rod) {
    const Box box = box_of(outlines[rod]);
    const auto holds = [&](const Vec2& point) {
      const std::vector<Vec2> shifts = scene.domain.lattice.shifts({point, point}, box);
      return std::any_of(shifts.begin(), shifts.end(), [&](const Vec2& shift) {
        return box.distance(point + shift) == 0 && encloses(outlines[rod], point + shift);
      });
    };
    for (int other = 0; other < length_of(outlines); ++other) {
      if (other != rod && !grows_from(rod, other) && !grows_from(other, rod) && holds(outlines[other].front()))
        report(rod, scene.title(rod, -1) + " and " + scene.title(other, -1) + " overlap");
    }
    for (int k = 1; k < length_of(scene.domain.loops); ++k) {
      const Loop& loop = scene.domain.loops[k];
      if (holds(loop.at(0)) && holds(loop.at(loop.length() / 2)))
        report(rod, scene.title(rod, -1) + " and " + scene.title(-1, loop.boundary_of(0)) + " overlap");
    }
  }
}

}  // namespace

std::string shape_problem(const RodSettings& rod) {
  Range thickness;
  for (int k = 0; k <= 256; ++k) thickness.include(rod.thickness(rod.length * k / 256));
  if (thickness.high >= rod.length) return "is at least as thick as it is long; lower its 'thickness'";
  if (thickness.low < 1e-6 * rod.length)
    return "is thinner than the limit of 1e-6 of its length; raise its 'thickness'";
  if (thickness.low < 1e-10 * rod.origin().norm())
    return "is lost in rounding so far from the origin; move its 'position' closer";
  if (rod.ring && std::abs(rod.thickness(0) / rod.thickness(rod.length) - 1) > 1e-6)
    return "is a ring, but its 'thickness' differs between s = 0 and its length; make them agree";
  for (const int end : both_ends) {
    const EndSettings& tip = rod.ends[end];
    if (tip.shape != EndShape::head) continue;
    if (tip.diameter + tip.height <= rod.thickness(end * rod.length)) {
      return "has a head that is no wider than the rod; raise the head's 'diameter', or use 'shape: round'";
    }
    if (std::max(tip.diameter, tip.height) > 100 * rod.length || tip.diameter < 0.1 * thickness.low) {
      return "has a head out of all proportion; check its 'diameter' and 'height'";
    }
  }
  return {};
}

void check_placement(const ParsedCase& parsed, std::vector<RodSettings> rods, Problems& problems) {
  if (parsed.model.is_spatial()) return check_placement_in_space(parsed, rods, problems);
  const Domain& domain = parsed.model.domain;
  const int before = problems.count();
  check_obstacles(parsed, problems);

  for (int k = 0; k < length_of(parsed.probes); ++k) {
    const Probe& probe = parsed.probes[k];
    if (const std::string outside = whereabouts_in(domain, probe.position); !outside.empty())
      problems.add(parsed.places.probes[k],
                   fmt::format("probe {} lies {}; change its 'position'", quote(probe.name), outside));
  }
  if (!parsed.rods_are_valid || !parsed.has_bodies()) return;

  const auto reporting = [&](const Place& place, const auto& check) {
    try {
      check();
    } catch (const InputError& error) {
      problems.add(place, error.what());
    } catch (const Failure& failure) {
      problems.add(place, std::string(failure.what()) + "; " + failure.remedy());
    }
  };
  for (int k = 0; k < length_of(rods); ++k) {
    // After a mistake no elements are chosen, and a case that is too large must be refused quickly.
    const int most_elements = std::max(16, 10'000 / length_of(rods));
    RodSettings& rod = rods[k];
    if (rod.fitted_nodes.empty()) rod.elements = std::min(rod.elements == 0 ? 100 : rod.elements, most_elements);
    reporting(parsed.rods[k].place, [&] { check_rod(Rod(rod, 0), domain); });
  }
  for (const ParsedBody& body : parsed.bodies) reporting(body.place, [&] { check_rigid(body.settings, domain); });
  if (problems.count() == before)
    reporting(parsed.place_of_body(0), [&] { check_overlaps(parsed, parsed.make_bodies(rods), problems); });
}

}  // namespace rodfsi
