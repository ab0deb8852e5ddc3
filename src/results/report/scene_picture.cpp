#include "results/report/scene_picture.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/wording.h"
#include "geometry/plane/box_tree.h"
#include "input/text.h"
#include "results/report/silhouette.h"

namespace rodfsi {
namespace {

constexpr double picture_width = 900;
constexpr double picture_height = 600;
constexpr double margin = 90;
constexpr double line_height = 20;
constexpr int most_labels = 60;  // of each kind
constexpr std::size_t most_dots = 5000;
constexpr int points_per_piece = 48;

/// Okabe and Ito's, which most people can tell apart. In the order of BoundaryKind.
constexpr std::array kind_colours{"#333333", "#0072b2", "#009e73", "#cc79a7", "#d55e00", "#56b4e9"};
constexpr const char* tracer_colour = "#b0306a";
constexpr const char* rod_colour = "#a66f00";

std::string xml_text(const std::string& name) {
  const std::string text = quote(name);
  return xml_escaped(text.substr(1, text.size() - 2));
}

std::vector<Vec2> outline_points(const Scene& scene, const PlanarBody& body, int index) {
  std::vector<Vec2> points;
  for (const OutlinePiece& piece : scene.outlines[index].pieces) {
    const int count = piece.is_flank ? std::max(points_per_piece, 2 * body.elements()) : points_per_piece;
    for (int k = 0; k <= count; ++k)
      points.push_back(body.wet_point(piece.at(static_cast<double>(k) / count)).position(scene.initial));
  }
  return points;
}

class Canvas {
 public:
  explicit Canvas(const Box& box)
      : box_(box),
        scale_(std::min(picture_width / box.extent().x(), picture_height / box.extent().y())),
        bottom_(2 * margin + scale_ * box.extent().y()) {}

  /// It leaves out the points that no zoom would show.
  [[nodiscard]] std::string path(const std::vector<Vec2>& points) const {
    std::string steps;
    Vec2 last = Vec2::Constant(infinity);
    for (const Vec2& point : points) {
      if ((pixel(point) - last).norm() < 0.05 && &point != &points.back()) continue;
      last = pixel(point);
      steps += fmt::format("{}{:.3f} {:.3f}", steps.empty() ? 'M' : 'L', last.x(), last.y());
    }
    return steps;
  }

  void draw(const std::string& steps, const std::string& style) {
    shapes_ += fmt::format("<path d=\"{}\" {}/>\n", steps, style);
  }

  /// `side` points from the place to its label.
  void label(const Vec2& place, const Vec2& side, const std::string& name, const char* colour) {
    const Vec2 at = pixel(place) + Vec2(6 * side.x(), 4 - 12 * side.y());
    const char* anchor = side.x() > 0 ? "start" : "end";
    labels_ += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}" fill="{}">{}</text>)"
                           "\n",
                           at.x(), at.y(), std::abs(side.x()) < 0.5 ? "middle" : anchor, colour, xml_text(name));
  }

  void caption(const std::string& markup, const char* colour) {
    labels_ += fmt::format(R"(<text x="{}" y="{:.1f}" fill="{}">{}</text>)"
                           "\n",
                           margin, bottom_ - margin / 3, colour, markup);
    bottom_ += line_height;
  }

  [[nodiscard]] std::string svg() const {
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" viewBox="0 0 {0:.0f} {1:.0f}" font-family="sans-serif" font-size="14">)"
        "\n"
        R"(<rect width="100%" height="100%" fill="white"/>)"
        "\n{2}{3}</svg>\n",
        picture_width + 2 * margin, bottom_, shapes_, labels_);
  }

 private:
  [[nodiscard]] Vec2 pixel(const Vec2& point) const {
    return {margin + scale_ * (point.x() - box_.min.x()), margin + scale_ * (box_.max.y() - point.y())};
  }

  Box box_;
  double scale_;
  double bottom_;
  std::string shapes_;
  std::string labels_;
};

/// A stretch of a loop that has one name gets it written beside its middle, outside the fluid.
void draw_loop(const Domain& domain, const Loop& loop, std::vector<int>& labels, Canvas& canvas) {
  std::vector<Vec2> stretch;
  double from = 0;
  double arc = 0;
  for (int k = 0; k < length_of(loop.points()); ++k) {
    stretch.push_back(loop.segment(k).from);
    arc += loop.segment(k).length();
    const int index = loop.boundary_of(k);
    if (k + 1 < length_of(loop.points()) && loop.boundary_of(k + 1) == index) continue;
    stretch.push_back(loop.segment(k).to);
    const char* colour = domain.boundaries[index].is_far
                             ? "none"
                             : kind_colours.at(static_cast<std::size_t>(domain.boundaries[index].kind));
    canvas.draw(canvas.path(std::exchange(stretch, {})),
                fmt::format(R"(fill="none" stroke="{}" stroke-width="2")", colour));
    const double middle = (std::exchange(from, arc) + arc) / 2;
    if (index < most_labels && !domain.boundaries[index].is_far && labels[index]++ < 4)
      canvas.label(loop.at(middle), -perp(loop.tangent(middle)), domain.boundaries[index].name, colour);
  }
}

void draw_domain(const Domain& domain, Canvas& canvas) {
  std::string fluid;
  for (const Loop& loop : domain.loops) fluid += canvas.path(loop.points()) + 'Z';
  canvas.draw(fluid, R"(fill="#dcecf7" fill-rule="evenodd")");
  std::vector<int> labels(domain.boundaries.size(), 0);
  for (const Loop& loop : domain.loops) draw_loop(domain, loop, labels, canvas);
  canvas.caption(domain.is_bounded() ? fmt::format("The fluid is blue. Its area is {:.6g}.", domain.area())
                                     : fmt::format("The fluid is blue. It fills {}.", extent_of(domain)),
                 "black");
  const std::vector<double> lengths = domain.lengths();
  for (int k = 0; k < std::min(length_of(lengths), most_labels); ++k) {
    const Boundary& boundary = domain.boundaries[k];
    if (!domain.is_bounded() && !boundary.obstacle_center) continue;
    canvas.caption(fmt::format("{}: length {:.6g}, {}", xml_text(boundary.name), lengths[k], condition_of(boundary)),
                   kind_colours.at(static_cast<std::size_t>(boundary.kind)));
  }
}

/// An unbounded domain, with a rectangle in place of its far boundary.
Domain cut_to_scene(const Scene& scene, Box box) {
  for (const Vec2& place : scene.landmarks(scene.initial)) box.include(place);
  const Vec2 room = Vec2::Constant(box.extent().maxCoeff() / 3);
  Box shown(box.min - room, box.max + room);
  Domain domain = scene.domain;
  Loop& outer = domain.loops.front();
  const bool has_wall = domain.extent == Extent::half_plane;
  if (has_wall) shown.min.y() = 0;
  const std::array<Vec2, 4> corners{Vec2(shown.max.x(), shown.min.y()), shown.max, Vec2(shown.min.x(), shown.max.y()),
                                    shown.min};
  std::vector<Side> sides = has_wall ? outer.stretch(outer.nearest(corners[3]).arc, outer.nearest(corners[0]).arc)
                                     : std::vector<Side>{{0, {corners[3], corners[0]}}};
  sides.push_back({has_wall ? 1 : 0, {corners.begin(), corners.end()}});
  outer = Loop(sides, Loop::Fluid::inside);
  return domain;
}

}  // namespace

std::string condition_of(const Boundary& boundary) {
  if (boundary.kind == BoundaryKind::open && !boundary.pressure.is_zero()) return "pressure";
  constexpr std::array words{"wall", "velocity", "slip", "pressure, parallel", "open", "periodic"};
  return words.at(static_cast<std::size_t>(boundary.kind));
}

std::string extent_of(const Domain& domain) {
  return domain.extent == Extent::plane ? "the whole plane" : "the half-plane above the wall 'bottom'";
}

std::string scene_picture(const Case& drawn) {
  const Model& model = drawn.model;
  const Scene scene = make_scene(model.domain, model.planar_bodies);
  const Vector initial = initial_coordinates(model.bodies);
  std::vector<std::vector<Vec2>> rods;
  Box box;
  for (int rod = 0; rod < length_of(model.bodies); ++rod) {
    rods.push_back(model.is_spatial() ? silhouette(*model.space.bodies[rod], initial, 4 * points_per_piece)
                                      : outline_points(scene, *model.planar_bodies[rod], rod));
    for (const Vec2& point : rods.back()) box.include(point);
  }
  const Domain shown = model.domain.is_bounded() ? model.domain : cut_to_scene(scene, box);
  for (const Loop& loop : shown.loops) {
    for (const Vec2& point : loop.points()) box.include(point);
  }
  if (rods.empty() && model.domain.loops.empty()) box = {{0, 0}, {1, 1}};

  Canvas canvas(box);
  canvas.caption(fmt::format("x runs from {:.6g} to {:.6g}, and y from {:.6g} to {:.6g}.", box.min.x(), box.max.x(),
                             box.min.y(), box.max.y()),
                 "black");
  if (model.is_spatial()) canvas.caption("The case is in space, and is seen along z.", "black");
  if (!model.domain.loops.empty()) draw_domain(shown, canvas);
  for (int k = 0; k < length_of(rods); ++k) {
    const NodalBody& rod = *model.bodies[k];
    canvas.draw(canvas.path(rods[k]) + 'Z', fmt::format(R"(fill="#e69f00" stroke="{}")", rod_colour));
    if (k < most_labels)
      canvas.label(rod.cross_section(rod.length(), initial).position.head<2>(), {0, 1}, rod.name(), rod_colour);
  }
  for (int k = 0; k < length_of(drawn.probes); ++k) {
    canvas.draw(canvas.path({drawn.probes[k].position}) + "m-4 0h8m-4 -4v8", R"(stroke="black")");
    if (k < most_labels) canvas.label(drawn.probes[k].position, {1, 0}, drawn.probes[k].name, "black");
  }
  for (int set = 0; set < length_of(drawn.tracers); ++set) {
    const PointSet& points = drawn.tracers[set];
    std::string dots;
    for (std::size_t k = 0; k < points.positions.size();
         k += 1 + points.positions.size() * drawn.tracers.size() / most_dots)
      dots += canvas.path({model.domain.lattice.wrapped(points.positions[k])}) + "h0";
    canvas.draw(dots, fmt::format(R"(stroke="{}" stroke-width="3" stroke-linecap="round")", tracer_colour));
    if (set < most_labels)
      canvas.label(model.domain.lattice.wrapped(points.positions.back()), {1, 0}, points.name, tracer_colour);
  }
  return canvas.svg();
}

}  // namespace rodfsi
