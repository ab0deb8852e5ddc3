#include <fmt/format.h>

#include <algorithm>

#include "case/keys/sections.h"
#include "core/bytes.h"
#include "core/limits.h"
#include "geometry/periodic/gluing.h"
#include "input/text.h"
#include "mesh/drawing/drawn_domain.h"

namespace rodfsi {
namespace {

constexpr int samples_per_side = 33;
constexpr int signals_per_side = 17;

void declare_box(Keys& keys, Domain& domain) {
  Vec2 low = Vec2::Zero();
  Vec2 high = Vec2::Zero();
  const bool has_low = keys.required("min", low, pair_of_numbers, "The lower left corner.");
  const bool has_high = keys.required("max", high, pair_of_numbers, "The upper right corner.");
  if (!has_low || !has_high) return;
  if ((high - low).minCoeff() <= 0)
    return keys.problem("max", "the box is empty; make both values larger than those of 'min'");
  domain.boundaries = {{.name = "left"}, {.name = "right"}, {.name = "bottom"}, {.name = "top"}};
  domain.loops = {
      Loop::polygon({low, {high.x(), low.y()}, high, {low.x(), high.y()}}, {2, 1, 3, 0}, Loop::Fluid::inside)};
}

void declare_polygon(Keys& keys, Domain& domain) {
  const std::vector<Vec2> points = declare_corners(keys, limits::polygon_points, "The corners, either way round.");
  std::vector<std::string> names(points.size(), "wall");
  keys.optional("sides", names, ListOf<Text>{{}, limits::polygon_points}, "all are named `wall`",
                "A boundary name for each side. Side k leaves point k, and names may repeat.");
  if (points.empty()) return;
  if (names.size() != points.size()) {
    return keys.problem("sides",
                        fmt::format("there are {} names for {} sides; give one for each", names.size(), points.size()));
  }
  if (std::set(names.begin(), names.end()).size() > limits::boundary_names) {
    return keys.problem("sides", fmt::format("there are more than the limit of {} different names; repeat them",
                                             limits::boundary_names));
  }
  domain = {};
  std::vector<int> boundaries;
  boundaries.reserve(names.size());
  for (const std::string& name : names) boundaries.push_back(domain.boundary_named(name));
  domain.loops = {Loop::polygon(points, boundaries, Loop::Fluid::inside)};
}

void declare_unbounded(Keys& keys, Domain& domain) {
  Extent extent = Extent::bounded;
  if (!keys.optional("unbounded", extent,
                     Choice<Extent>{{"plane", Extent::plane},
                                    {"half-plane", Extent::half_plane},
                                    {"space", Extent::plane},
                                    {"half-space", Extent::half_plane}},
                     "", "[Open space](bodies.md#open-space). The half-plane is y > 0, above the wall `bottom`."))
    return;
  if (!is_in_space(keys) && folded(keys.node().find("unbounded")->text).ends_with("space"))
    keys.problem("unbounded", "a planar case has 'plane' or 'half-plane'; use that, or add 'dimensions: 3'");
  domain = {.boundaries = {{.is_far = true}}, .extent = extent};
  if (extent == Extent::half_plane) domain.boundaries.insert(domain.boundaries.begin(), {.name = "bottom"});
  domain.loops = {Loop::ellipse({1, 1})};  // until the scene is known
}

/// What 'boundaries' says of each physical curve. It decides between the groups that share a curve.
Mentions mentions_of(const Drawing& drawing, const Node* boundaries) {
  Mentions mentions;
  for (const Drawing::Curve& curve : drawing.curves) {
    for (const std::string& group : curve.groups) mentions[group] = Mention::none;
  }
  for (const std::string& group : drawing.empty_groups) mentions[group] = Mention::none;
  for (auto& [group, mention] : mentions) {
    const Node* entry = boundaries != nullptr ? boundaries->find(group) : nullptr;
    if (entry == nullptr || (entry->key != group && mentions.contains(entry->key))) continue;
    mention = folded(entry->text) == "wall" ? Mention::wall : Mention::other_condition;
  }
  return mentions;
}

/// Returns the physical curves that the case calls walls.
std::vector<std::string> declare_file(Keys& keys, ParsedCase& parsed) {
  std::string name;
  DrawingChoices choices;
  const bool has_file = keys.optional("file", name, Text(), "",
                                      "A Gmsh `.geo` script, a 2D `.msh` mesh or a `.dxf` drawing. Its physical curves "
                                      "or layers name the boundaries, and a name that only "
                                      "holes have is an obstacle. Its mesh sizes are not used.");
  const bool has_surfaces = keys.optional(
      "surfaces", choices.surfaces, ListOf<Text>{{}, limits::boundary_names}, "the one called `fluid`, or else all",
      "The file's physical surfaces that are fluid, by name, or by number if they have none.");
  if (has_surfaces && choices.surfaces.empty())
    keys.problem("surfaces", "the list is empty; name a physical surface, or remove the key");
  keys.automatic("scale", parsed.automatic.file_scale, positive, "its `Mesh.ScalingFactor`",
                 "Multiplies the file's coordinates.");
  std::vector<std::string> layers;
  keys.optional("layers", layers, ListOf<Text>{{}, limits::boundary_names}, "all that are shown",
                "The layers of a `.dxf` drawing that hold the outline.");
  for (const char* key : {"surfaces", "scale", "layers"}) {
    if (!keys.has("file") && !keys.describing()) keys.refuse(key, "it goes with 'file' only; remove it");
  }
  if (!has_file) return {};

  const Path path = parsed.folder / name;
  std::string subject;
  std::vector<std::string> warnings;
  try {
    GeometryFile file = read_geometry_file(path, layers, *parsed.readings);
    subject = path.string() + ": ";
    parsed.drawn_scale = file.drawing.scale;
    choices.scale = parsed.automatic.file_scale.given.value_or(parsed.drawn_scale);
    const Node* boundaries = keys.node().find("boundaries");
    choices.mentions = mentions_of(file.drawing, boundaries);
    choices.has_periodic_sides =
        boundaries != nullptr && std::any_of(boundaries->items.begin(), boundaries->items.end(),
                                             [](const Node& entry) { return folded(entry.text) == "periodic"; });
    parsed.model.domain = drawn_domain(file.drawing, choices, warnings);
    for (const Boundary& boundary : parsed.model.domain.boundaries) {
      if (has_invalid_byte(boundary.name)) throw InputError("the name " + invalid_byte_message(boundary.name));
    }
    const std::string& text = (parsed.geometry = std::move(file.copy)).text;
    keys.restate("file", Node::scalar(std::filesystem::absolute(path).lexically_normal().string()),
                 is_outline(text) ? digest(text) : text);
  } catch (const InputError& error) {
    keys.problem("file", subject + error.what());
    return {};
  }
  for (const std::string& warning : warnings) parsed.warnings.push_back(subject + warning);
  std::vector<std::string> walls;
  for (const auto& [group, mention] : choices.mentions) {
    if (mention == Mention::wall) walls.push_back(group);
  }
  return walls;
}

void declare_boundary(Keys& keys, ParsedCase& parsed, int index) {
  Boundary& boundary = parsed.model.domain.boundaries[index];
  if (keys.has(boundary.name)) {
    keys.scope().samples = places_on_boundary(parsed.model.domain, index, samples_per_side);
    parsed.places.boundaries[index] = keys.place(boundary.name);
  }
  keys.value_or_section(
      boundary.name, boundary.kind,
      Choice<BoundaryKind>{{"wall", BoundaryKind::wall},
                           {"open", BoundaryKind::open},
                           {"slip", BoundaryKind::slip},
                           {"periodic", BoundaryKind::periodic}},
      nullptr,
      "No slip, zero traction, free sliding, or [joined to the opposite side](periodic.md); or a section with one of "
      "the keys below.",
      [&](Keys& data) {
        if (data.optional("velocity", boundary.velocity, vector_of("xyt"), "", "The fluid's velocity there.")) {
          boundary.kind = BoundaryKind::velocity;
        }
        if (data.optional("pressure", boundary.pressure, Formula{"xyt"}, "",
                          "An open side with the traction -pressure * normal.")) {
          boundary.kind = BoundaryKind::open;
        }
        bool parallel = false;
        data.defaulted("parallel", parallel, Flag(),
                       "With `pressure`: the flow crosses the side at right angles, as in a long channel.");
        if (data.has("velocity")) data.refuse("parallel", "it goes with 'pressure' only; remove it");
        if (parallel) boundary.kind = BoundaryKind::parallel;
        data.one_of({"velocity", "pressure"});
      });
}

void declare_obstacle(Keys& keys, ParsedCase& parsed) {
  Domain& domain = parsed.model.domain;
  const int index = length_of(domain.boundaries);
  Boundary boundary;
  Domain alone;
  keys.required("name", boundary.name, Text(), "Names its columns in the history.");
  keys.section("circle", Presence::optional, "A round obstacle.", [&](Keys& circle) {
    Vec2 center = Vec2::Zero();
    double radius = 0;
    const bool has_center = circle.required("center", center, pair_of_numbers, "Its centre.");
    if (!circle.required("radius", radius, positive, "Its radius.") || !has_center) return;
    if (radius < 1e-9 * center.norm())
      return circle.problem("radius", "it is lost in rounding so far from the origin; move the case closer");
    alone.loops = {Loop::circle(center, radius, index)};
    boundary.obstacle_center = center;
  });
  keys.section("polygon", Presence::optional, "An obstacle with straight sides. Its torque refers to its centroid.",
               [&](Keys& polygon) {
                 const std::vector<Vec2> points =
                     declare_corners(polygon, limits::polygon_points, "The corners, either way round.");
                 if (points.empty()) return;
                 alone.loops = {Loop::polygon(points, std::vector<int>(points.size(), index), Loop::Fluid::outside)};
                 boundary.obstacle_center = centroid(points);
               });
  keys.scope().samples = places_on_boundary(alone, index, samples_per_side);
  declare_signals(
      keys, parsed, [&] { return places_on_boundary(alone, index, signals_per_side); },
      [&] {
        if (keys.optional("velocity", boundary.velocity, vector_of("xyt"), "at rest",
                          "The fluid's velocity on its surface. The obstacle itself stays in place.")) {
          boundary.kind = BoundaryKind::velocity;
        }
      });
  if (!keys.one_of({"circle", "polygon"}) || alone.loops.empty() || domain.loops.empty()) return;
  domain.boundaries.push_back(boundary);
  domain.loops.push_back(alone.loops.front());
  parsed.places.boundaries.push_back(keys.place());
  parsed.places.loops.push_back(keys.place());
}

void declare_boundaries(Keys& keys, ParsedCase& parsed, const std::vector<std::string>& drawn_walls) {
  Domain& domain = parsed.model.domain;
  if (keys.describing()) domain.boundaries = {{.name = "NAME"}};
  // Without a shape no name can be checked, but the values can.
  if (domain.boundaries.empty()) {
    for (const Node& entry : keys.node().items) domain.boundary_named(entry.key);
  }
  parsed.places.boundaries.assign(domain.boundaries.size(), keys.place());
  for (int k = 0; k < length_of(domain.boundaries); ++k) {
    if (domain.boundaries[k].is_far) continue;
    declare_signals(
        keys, parsed, [&] { return places_on_boundary(domain, k, signals_per_side); },
        [&] { declare_boundary(keys, parsed, k); });
    if (!domain.is_bounded() && domain.boundaries[k].kind != BoundaryKind::wall)
      keys.problem("bottom",
                   "an unbounded domain stands on a plain wall; remove this, and drive a flow by 'fluid.ambient'");
  }
  // All the curves of such a group may go by the names of smaller ones.
  for (const std::string& name : drawn_walls) {
    std::string wall;
    if (std::none_of(domain.boundaries.begin(), domain.boundaries.end(),
                     [&](const Boundary& b) { return b.name == name; }))
      keys.optional(name, wall, Text(), "", "");
  }
}

/// The formulas on the cell's own boundaries then hold for the cell, and repeat beyond it.
void join_periodic_sides(Keys& keys, ParsedCase& parsed) try {
  Domain& domain = parsed.model.domain;
  const int drawn = length_of(domain.loops);
  std::vector<bool> is_whole(domain.boundaries.size(), false);
  for (int k = 1; k < drawn; ++k) is_whole[domain.loops[k].boundary_of(0)] = true;
  glue_periodic_sides(domain);
  for (int k = 0; k < length_of(domain.boundaries); ++k) {
    Boundary& boundary = domain.boundaries[k];
    if (is_whole[k] && boundary.obstacle_center) continue;
    boundary.velocity = repeated(boundary.velocity, domain.lattice);
    boundary.pressure = repeated(boundary.pressure, domain.lattice);
  }
} catch (const BadPeriod& bad) {
  keys.problem_at(parsed.places.boundaries[bad.boundary], "'domain.boundaries': " + std::string(bad.what()));
}

}  // namespace

std::vector<Vec2> declare_corners(Keys& keys, int at_most, const char* help) {
  std::vector<Vec2> points;
  if (!keys.required("points", points, ListOf<PairOf<Number, Vec2>>{{}, at_most}, help)) return {};
  if (points.size() > 3 && points.front() == points.back()) points.pop_back();
  std::vector<int> next(points.size());
  for (int k = 0; k < length_of(points); ++k) next[k] = (k + 1) % length_of(points);
  if (points.size() < 3 || signed_area(points) == 0 ||
      std::adjacent_find(points.begin(), points.end()) != points.end()) {
    keys.problem("points", "these enclose no area, or one repeats; give three or more different corners in order");
  } else if (const auto crossing = find_crossing(points, next)) {
    keys.problem("points", fmt::format("sides {} and {} cross; list the corners in order around the polygon",
                                       crossing->first, crossing->second));
  } else {
    return points;
  }
  return {};
}

void declare_domain(Keys& keys, ParsedCase& parsed) {
  parsed.places.domain = keys.place("domain");
  const int before = keys.problems();
  keys.section("domain", Presence::optional,
               "Where the fluid is. Only `friction`, `drag` and `slender_body` can do without.", [&](Keys& section) {
                 Domain& domain = parsed.model.domain;
                 for (const char* name : {"box", "polygon", "file", "obstacles"}) {
                   if (!is_in_space(keys) || !section.has(name)) continue;
                   section.problem(name,
                                   "it is planar; with 'dimensions: 3' give 'unbounded: space' or 'half-space', and "
                                   "use clamped bodies as obstacles");
                   section.give_up();
                 }
                 section.section("box", Presence::optional,
                                 "A rectangle with the boundaries `left`, `right`, `bottom` and `top`.",
                                 [&](Keys& box) { declare_box(box, domain); });
                 section.section("polygon", Presence::optional, "A polygon.",
                                 [&](Keys& polygon) { declare_polygon(polygon, domain); });
                 declare_unbounded(section, domain);
                 const std::vector<std::string> drawn_walls = declare_file(section, parsed);
                 section.section("boundaries", Presence::defaulted, "What holds on each boundary.",
                                 [&](Keys& boundaries) { declare_boundaries(boundaries, parsed, drawn_walls); });
                 parsed.places.boundaries.resize(domain.boundaries.size());
                 if (keys.problems() == before && !domain.loops.empty()) join_periodic_sides(section, parsed);
                 parsed.places.loops.assign(domain.loops.size(), section.place());
                 parsed.drawn_loops = length_of(domain.loops);
                 section.list("obstacles", "obstacle", limits::obstacles,
                              "Fixed bodies in the fluid. One may touch or cut the outer wall.",
                              [&](Keys& obstacle) { declare_obstacle(obstacle, parsed); });
                 section.one_of({"box", "polygon", "file", "unbounded"});
               });
  parsed.domain_is_valid = keys.problems() == before;
}

}  // namespace rodfsi
