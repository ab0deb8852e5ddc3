#include "case/passes.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "body/rod/shape/root.h"
#include "core/limits.h"
#include "geometry/plane/loop.h"

namespace rodfsi {
namespace {

/// A species has died out after a few lengths of diffusion, or where the Peclet number of the distance is large.
double spread_of(const SpeciesSettings& species, const ParsedCase& parsed, const Vec2& center) {
  constexpr double farthest_spread = 1e5;
  constexpr double large_peclet = 30;
  const Model& model = parsed.model;
  const Instant start = Instant::estimated(0);
  double swimming = 0;
  for (const ParsedBody& body : parsed.bodies) {
    for (const double angle : {-2.0, -1.0, 1.0, 2.0})
      swimming = std::max(swimming, model.is_steady() ? std::abs(body.settings.slip.peek({angle, start})) / 4 : 0);
  }
  const auto speed_at = [&](double distance) {
    const VectorFunction& ambient = model.fluid.ambient;
    return swimming +
           (ambient.uses_time() ? 0 : ambient.peek(Arguments::at(center + distance * Vec2(0.6, 0.8), start)).norm());
  };
  const double limit = std::min(farthest_spread * model.domain.scene_size,
                                model.is_steady() ? infinity : 5 * std::sqrt(species.diffusivity * model.time.end));
  double distance = model.domain.scene_size;
  while (distance < limit && distance * speed_at(distance) < large_peclet * species.diffusivity) distance *= 2;
  return std::min(distance, limit);
}

void surround_scene(ParsedCase& parsed, Problems& problems) {
  Domain& domain = parsed.model.domain;
  for (const Loop& loop : std::span(domain.loops).subspan(1)) {
    for (int k = 0; k < 4; ++k) domain.landmarks.push_back(loop.at(loop.length() * k / 4));
  }
  if (domain.landmarks.empty() && !parsed.has_bodies())
    problems.fail(parsed.places.domain,
                  "an unbounded domain with nothing in it has no size; add a rod, a body or an obstacle");
  for (const Probe& probe : parsed.probes) domain.landmarks.push_back(probe.position);

  Box scene;
  const auto include = [&](const Vec2& place, double reach) {
    scene = scene.joined({place - Vec2(reach, reach), place + Vec2(reach, reach)});
  };
  for (const Vec2& place : domain.landmarks) include(place, 0);
  for (const ParsedRod& rod : parsed.rods) include(rod.settings.position, rod.settings.length / 2);
  for (const ParsedBody& body : parsed.bodies) include(body.settings.position, body.settings.rim->length() / 4);
  domain.surround(scene);
  for (const SpeciesSettings& species : parsed.species)
    domain.spread = std::max(domain.spread, spread_of(species, parsed, (scene.min + scene.max) / 2));
}

/// Cuts all images of an obstacle out of some periods of a strip, as notched_by() does.
std::vector<Loop> notched_by_images(const Strip& strip, const Domain& domain, const Loop& hole) {
  std::vector<Loop> left;
  const Loop unrolled = strip.unrolled(7);
  const Box near = strip.loop().box();
  for (const Vec2& shift : domain.lattice.shifts(hole.box(), near)) {
    if (std::abs(domain.lattice.coordinates(hole.at(0) + shift).x() - 0.5) > 2.6) continue;
    std::vector<Loop> next = notched_by(left.empty() ? unrolled : left.front(), hole.shifted(shift));
    if (!next.empty()) left = std::move(next);
    if (left.size() > 1) break;
  }
  return left;
}

/// The image of a bump that the new cell holds becomes the obstacle itself.
bool roll_up(const Strip& strip, const Loop& notched, int own, Domain& domain) {
  std::optional<Strip> rolled =
      strip.rolled_up(notched, [&](int boundary) { return !domain.boundaries[boundary].obstacle_center; });
  if (!rolled) return false;
  domain.set_strip(*std::move(rolled));
  const Loop& cell = domain.loops.front();
  std::vector<Box> boxes(domain.boundaries.size());
  for (int k = 0; k < length_of(cell.points()); ++k) boxes[cell.boundary_of(k)].include(cell.segment(k).at(0.5));
  for (int k = 0; k <= own; ++k) {
    std::optional<Vec2>& center = domain.boundaries[k].obstacle_center;
    if (!center || boxes[k].extent().x() < 0) continue;
    const Vec2 shift = domain.lattice.nearest((boxes[k].min + boxes[k].max) / 2 - *center);
    *center += shift;
    domain.boundaries[k].velocity =
        domain.boundaries[k].velocity.read_at([shift](const Vec2& at) -> Vec2 { return at - shift; });
  }
  return true;
}

/// Obstacles that touch each other stay as they are, for the checks to refuse.
void merge_obstacles(ParsedCase& parsed, Problems& problems) {
  Domain& domain = parsed.model.domain;
  const auto is_obstacle = [&](const Loop& loop, int segment) {
    return domain.boundaries[loop.boundary_of(segment)].obstacle_center.has_value();
  };
  for (int k = parsed.drawn_loops; k < length_of(domain.loops) && domain.lattice.count() < 2; ++k) {
    const std::optional<Strip> strip = domain.strip;
    const std::vector<Loop> left =
        strip ? notched_by_images(*strip, domain, domain.loops[k]) : notched_by(domain.loops.front(), domain.loops[k]);
    if (left.empty()) continue;
    const int own = domain.loops[k].boundary_of(0);
    const auto refuse = [&](const std::string& why) {
      problems.fail(parsed.places.loops[k], domain.boundaries[own].title() + " " + why);
    };
    if (left.size() > 1) refuse("divides the fluid; leave a gap, or end the domain there");
    const Loop& outer = left.front();
    for (int j = 0, count = length_of(outer.points()); j < count; ++j) {
      const int next = (j + 1) % count;
      if ((outer.boundary_of(j) == own) == (outer.boundary_of(next) == own)) continue;
      const int other = outer.boundary_of(j) == own ? next : j;
      const Boundary& touched = domain.boundaries[outer.boundary_of(other)];
      if (is_obstacle(outer, other))
        refuse("touches or overlaps " + touched.title() + "; move it clear, or draw both as one 'polygon'");
      if (touched.is_open()) refuse("touches " + touched.title() + ", which is open; move it clear, or onto a wall");
    }
    if (!strip) domain.loops.front() = outer;
    if (strip && !roll_up(*strip, outer, own, domain))
      refuse("covers a whole period of its wall; draw that wall as a 'polygon'");
    domain.loops.erase(domain.loops.begin() + k);
    parsed.shortest_bump = std::min(parsed.shortest_bump, domain.lengths()[own]);
    parsed.places.loops.erase(parsed.places.loops.begin() + k--);
  }
  const std::vector<double> lengths = domain.lengths();
  for (int k = 0; k < length_of(lengths); ++k) {
    if (lengths[k] > 0) continue;
    problems.fail(parsed.places.boundaries[k],
                  domain.boundaries[k].title() + " is wholly covered by an obstacle; remove one of them");
  }
}

void require_few_images(const ParsedCase& parsed, Problems& problems) {
  const Lattice& lattice = parsed.model.domain.lattice;
  const auto require = [&](const Vec2& position, double size, const Place& place) {
    if (lattice.empty()) return;
    if (size > limits::periods_spanned * lattice.narrowest())
      problems.fail(place, fmt::format("this spans more than the limit of {} periods; enlarge the cell",
                                       limits::periods_spanned));
    if (lattice.coordinates(position).norm() > limits::periods_away)
      problems.fail(place, fmt::format("this lies more than the limit of {} periods from the cell; move it there",
                                       limits::periods_away));
  };
  for (const ParsedRod& rod : parsed.rods) require(rod.settings.position, rod.settings.length, rod.place);
  for (const ParsedBody& body : parsed.bodies)
    require(body.settings.position, body.settings.rim ? body.settings.rim->box().extent().norm() : 0, body.place);
  for (int k = 1; k < length_of(parsed.model.domain.loops); ++k) {
    const Box& box = parsed.model.domain.loops[k].box();
    require(box.min, k < parsed.drawn_loops ? 0 : box.extent().norm(), parsed.places.loops[k]);
  }
  for (int k = 0; k < length_of(parsed.probes); ++k) require(parsed.probes[k].position, 0, parsed.places.probes[k]);
}

/// Copy i of a repeated rod goes to copy i of a repeated body.
void attach_rods(ParsedCase& parsed, Problems& problems) {
  std::map<std::string, int> index_of;
  std::vector<std::string> names;
  for (const ParsedBody& body : parsed.bodies)
    index_of.emplace(names.emplace_back(body.settings.name), length_of(index_of));
  for (int k = 0; k < length_of(parsed.rods); ++k) {
    ParsedRod& rod = parsed.rods[k];
    const bool is_repeated =
        k != rod.first_copy || (k + 1 < length_of(parsed.rods) && parsed.rods[k + 1].first_copy == k);
    for (const int end : both_ends) {
      const std::string& name = rod.attached_to[end];
      if (name.empty()) continue;
      auto found = index_of.find(name);
      if (found == index_of.end() && (is_repeated || !index_of.contains(name + "_1")))
        found = index_of.find(fmt::format("{}_{}", name, k - rod.first_copy));
      if (found == index_of.end()) {
        problems.fail(
            rod.attachments[end],
            fmt::format("rod {} is attached to {}, but there is no such body; {}", quote(rod.settings.name),
                        quote(name),
                        names.empty() ? "add it under 'bodies'. On a wall or an obstacle a 'support' alone holds it"
                                      : suggestion(name, names)));
      }
      const RigidSettings& body = parsed.bodies[found->second].settings;
      parsed.bodies[found->second].settings.carries_rods = true;
      rod.settings.ends[end].host = {.body = length_of(parsed.rods) + found->second,
                                     .title = "body " + quote(body.name),
                                     .rim = body.rim,
                                     .origin = body.position,
                                     .axis = direction(body.angle_degrees * degree),
                                     .place = body.origin(),
                                     .axes = body.axes};
      // A clamp's angle on a body counts from that body's axis.
      if (std::optional<Function>& angle = rod.settings.ends[end].driven_angle_degrees;
          rod.follows_base && end == rod_start && angle)
        angle = {[traced = *angle, axis = body.angle_degrees](const Arguments& at) { return traced(at) - axis; }, true};
    }
  }
}

void give_necks(const Domain& domain, RodSettings& rod) try {
  for (const int end : both_ends) {
    EndSettings& tip = rod.ends[end];
    if (tip.support != Support::pinned && !tip.driven_angle_degrees) continue;
    tip.has_neck = tip.host.has_value();
    if (tip.host || domain.loops.empty()) continue;
    RodSettings rough = rod;
    rough.elements = 64;
    const Rod alone(rough, 0);
    Vector q(alone.coordinates());
    alone.set_initial_shape(q);
    tip.has_neck = wall_under(alone, q, domain, end) >= 0;
  }
} catch (const Failure&) {
  // The checks report a shape that has no value.
}

/// A support holds all that is attached to it, however indirectly.
void find_held(ParsedCase& parsed) {
  for (ParsedBody& body : parsed.bodies) body.settings.is_free = body.settings.support == Support::free;
  for (bool has_spread = true; std::exchange(has_spread, false);) {
    for (ParsedRod& rod : parsed.rods) {
      for (const EndSettings& end : rod.settings.ends) {
        if (!end.host) continue;
        bool& host_is_free = parsed.bodies[end.host->body - length_of(parsed.rods)].settings.is_free;
        if (host_is_free == rod.settings.is_free()) continue;
        host_is_free = false;
        rod.settings.hangs_on_held = has_spread = true;
      }
    }
  }
}

/// Twenty edges to a wave of the slip, judged by its usual slope. The mesh finds its narrow features itself.
double spacing_for_slip(const RigidSettings& body, double end_time) {
  constexpr int samples = 512;
  constexpr double step = 1e-7;
  double waves = 0;
  for (int n = 0; n < (body.slip.uses_time() ? 12 : 1) && !body.slip.is_constant(); ++n) {
    const auto slip = [&](double angle) {
      return body.slip.peek({angle, Instant::estimated(scattered(n) * end_time)});
    };
    std::vector<double> slopes;
    double largest = 0;
    for (int k = 1; k <= samples; ++k) {
      const double angle = 3.14 * (2 * scattered(k) - 1);
      slopes.push_back(std::abs(slip(angle + step) - slip(angle)) / step);
      largest = std::max(largest, std::abs(slip(angle)));
    }
    std::ranges::nth_element(slopes, slopes.begin() + samples / 2);
    if (largest > 0) waves = std::max(waves, std::numbers::sqrt2 * slopes[samples / 2] / largest);
  }
  return body.rim->length() / std::max(20 * waves + 1, 32.0);
}

}  // namespace

void lay_out(ParsedCase& parsed, Problems& problems) {
  const Domain& domain = parsed.model.domain;
  parsed.domain_is_valid = parsed.domain_is_valid && (domain.is_bounded() || parsed.rods_are_valid);
  if (parsed.domain_is_valid && !domain.is_bounded()) surround_scene(parsed, problems);
  if (parsed.domain_is_valid) require_few_images(parsed, problems);
  if (parsed.domain_is_valid && length_of(domain.loops) > parsed.drawn_loops) merge_obstacles(parsed, problems);
  if (!parsed.rods_are_valid) return;
  attach_rods(parsed, problems);
  for (ParsedRod& rod : parsed.rods) {
    if (!parsed.model.is_spatial()) give_necks(domain, rod.settings);
  }
  find_held(parsed);
  for (ParsedBody& body : parsed.bodies) body.settings.spacing = spacing_for_slip(body.settings, parsed.model.time.end);
}

}  // namespace rodfsi
