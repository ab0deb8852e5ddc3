#include "geometry/contact/surfaces.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/errors.h"
#include "core/limits.h"
#include "core/threads.h"

namespace rodfsi {
namespace {

constexpr double sag_per_gap = 0.02;
constexpr int most_advances = 100'000;  // a path that needs more is that of a diverging iterate

/// Conservative advancement: no point closes faster than `speed`, so the time that the slack lasts is safe to skip.
bool stays_clear(const Segment& path, const Segment& before, const Segment& after, double gap) {
  const Vec2 move = path.to - path.from;
  const double speed = std::max((move - (after.from - before.from)).norm(), (move - (after.to - before.to)).norm());
  double distance = before.distance(path.from);
  const double least = 0.25 * std::min(distance, gap);
  double u = 0;
  for (int advances = 0; advances < most_advances && distance > least; ++advances) {
    u += (distance - 0.9 * least) / speed;
    if (u >= 1) return true;
    const Segment between{Segment{before.from, after.from}.at(u), Segment{before.to, after.to}.at(u)};
    distance = between.distance(path.at(u));
  }
  return false;
}

}  // namespace

Surfaces::Surfaces(const Scene& scene, double gap) : scene_(&scene), gap_(gap) {
  if (scene.outlines.empty()) return;
  for (int body = 0; body < length_of(scene.outlines); ++body) {
    for (const Strand strand : strands_of(scene.outlines[body].pieces)) add_strand(body, strand);
  }
  for (const Loop& loop : scene.domain.loops) {
    const int count = length_of(loop.points());
    for (int from = 0, k = 0; k <= count; ++k) {
      if (k < count && !scene.domain.boundaries[loop.boundary_of(k)].is_periodic()) continue;
      if (k > from) add_wall(loop, from, k);
      from = k + 1;
    }
  }
  material_ = BoxTree(length_of(vertices_), [&](int k) {
    const Vec2 place(vertices_[k].body, vertices_[k].s);
    return Box(place, place);
  });
}

void Surfaces::add_strand(int body, Strand strand) {
  const MovingOutline& outline = scene_->outlines[body];
  const bool closed = outline.roots.empty();
  const int first = length_of(vertices_);
  const auto add = [&](const MaterialPoint& point) {
    vertices_.push_back({.body = body, .s = point.s, .half_width = std::abs(point.across)});
    initial_.push_back(wet_points_.emplace_back(outline.wet_point(point)).position(scene_->initial));
  };
  for (const OutlinePiece& piece : strand) {
    // A chord of length h sags by curvature h^2 / 8.
    const double curvature = std::max(piece.turning / piece.length, outline.tightest_bend);
    const int chords = std::max(1, round_up(piece.length / std::sqrt(8 * sag_per_gap * gap_ / curvature)));
    if (chords > limits::outline_points - length_of(vertices_)) {
      throw InputError(fmt::format("contact would need more than {} points on the outlines; raise 'contact.gap'",
                                   limits::outline_points));
    }
    const std::vector<double> fractions = piece.fractions(chords);
    for (int k = 0; k + 1 < length_of(fractions); ++k) add(piece.node(fractions[k]));
  }
  if (!closed) add(strand.back().at(1));
  link(first, closed);
}

/// A whole loop, or one lap of an endless wall.
void Surfaces::add_wall(const Loop& loop, int from, int end) {
  const int first = length_of(vertices_);
  double turned = 0;
  for (int k = from; k < end; ++k) {
    const Segment chord = loop.segment(k);
    if (k > from) {
      turned += std::abs(angle_between(chord.from - loop.points()[k - 1], chord.to - chord.from));
      const bool same_boundary = loop.boundary_of(k) == vertices_.back().boundary;
      if (same_boundary && turned * (chord.to - initial_.back()).norm() / 4 < sag_per_gap * gap_) continue;
    }
    turned = 0;
    vertices_.push_back({.boundary = loop.boundary_of(k)});
    initial_.push_back(chord.from);
  }
  link(first, true, loop.segment(end - 1).to - loop.points()[from]);
  // The corner of a long wall pushes no harder than a point of a body.
  for (int k = first; k < length_of(vertices_); ++k) vertices_[k].weight = std::min(vertices_[k].weight, 2 * gap_);
}

void Surfaces::link(int first, bool closed, const Vec2& lap) {
  const int last = length_of(vertices_) - 1;
  for (int k = first; k <= last; ++k) {
    vertices_[k].previous = k - 1;
    vertices_[k].next = k + 1;
  }
  vertices_[first].previous = closed ? last : first;
  vertices_[last].next = closed ? first : last;
  vertices_[last].lap = lap;
  for (int k = first; k <= last; ++k) {
    vertices_[k].weight = (segment(initial_, k).length() + segment(initial_, vertices_[k].previous).length()) / 2;
  }
}

Surfaces::Points Surfaces::positions(const Vector& q) const {
  for (const auto& [known, points] : recent_) {
    if (known == q) return points;
  }
  Points points = initial_;
  for_each_index(length_of(wet_points_), 2048, [&](int k) { points[k] = wet_points_[k].position(q); });
  if (recent_.size() == 4) recent_.pop_back();
  recent_.emplace_front(q, points);
  return points;
}

bool Surfaces::is_open(int segment) const {
  const Vertex& vertex = vertices_[segment];
  return vertex.body < 0 && scene_->domain.boundaries[vertex.boundary].is_open();
}

/// The distance below which vertices i < j count as a pair: 0 for neighbours, unbounded for separate bodies. Parts
/// that are joined count once they are much closer than the way between them. That is always so within the gap, so
/// the barrier sees a fixed set of pairs and stays smooth.
double Surfaces::reach(int i, int j, const Vec2& shift) const {
  const Vertex& a = vertices_[i];
  const Vertex& b = vertices_[j];
  if (a.body < 0) return 0;
  const MovingOutline& outline = scene_->outlines[a.body];
  if (b.body < 0 && scene_->domain.boundaries[b.boundary].is_far) return 0;
  if (b.body >= 0 && !shift.isZero(0)) return infinity;
  if (a.body == b.body) {
    const double along = std::abs(a.s - b.s);
    const double apart = outline.is_ring ? std::min(along, outline.length - along) : along;
    const double widths = std::max(a.half_width + b.half_width, outline.least_thickness);
    const double chords = std::max(a.weight, b.weight);
    return apart > 1.5 * widths + 3 * (gap_ + chords) ? apart / 2 : 0;
  }
  double least = infinity;
  for (const Root& root : outline.roots) {
    if (root.host == b.body) least = std::min(least, reach_from(root, i, j, shift));
  }
  return least;
}

/// The same for a vertex of a rod, and one of what the rod grows from.
double Surfaces::reach_from(const Root& root, int i, int j, const Vec2& shift) const {
  const Vertex& a = vertices_[i];
  const MovingOutline& outline = scene_->outlines[a.body];
  const bool is_own = root.host >= 0 || vertices_[j].boundary == root.boundary;
  const double own_wall = is_own ? outline.length : 2 * outline.greatest_thickness / root.sine;
  const Segment wall = segment(initial_, j).shifted(shift);
  if (root.host < 0 && wall.distance(root.foot) > own_wall) return infinity;
  const double along = std::min(std::abs(a.s - root.s), std::abs(vertices_[a.next].s - root.s));
  if (root.neck > 0) return along > std::max(root.neck / 3, 5 * gap_) ? std::max(along / 8, 1.5 * gap_) : 0;
  const double height = std::abs(a.s - root.s) * root.sine - a.half_width - a.weight;
  if (height > outline.least_thickness / 2 + 3 * gap_) return height / 2;
  // A rod that shortens spreads along its ground, which on a body or an obstacle is made of many segments.
  const bool is_on_ground =
      along * root.sine - a.half_width * std::sqrt(std::max(1 - square(root.sine), 0.0)) <= 2 * gap_;
  if (is_on_ground && (root.host >= 0 || (is_own && scene_->domain.boundaries[root.boundary].obstacle_center)))
    return 0;
  // At the very foot, whatever starts clear of the wall must stay so.
  const double at_start = std::min(wall.distance(initial_[i]), wall.distance(initial_[a.next]));
  return at_start > 2 * gap_ ? at_start / 2 : 0;
}

/// Whether any pair from two nodes of the tree could be within its reach.
bool Surfaces::may_count(int node_a, int node_b, double squared_distance, bool is_image) const {
  const Box both = material_.box(node_a).joined(material_.box(node_b));
  if (both.max.x() < 0) return false;
  if (both.min.x() != both.max.x() || is_image) return true;
  const double apart = both.extent().y();
  const double thickness = scene_->outlines[static_cast<int>(both.min.x())].least_thickness;
  return apart > 1.5 * thickness + 3 * gap_ && squared_distance < square(apart / 2);
}

/// Calls visit(vertex, segment, shift, reach) for the candidates that come within `radius` as the points move from one
/// place to the other. The visitor may lower the radius.
template <class Visit>
void Surfaces::visit_within(const Points& from, const Points& to, const double& radius, const Visit& visit) const {
  if (from.empty()) return;
  // Bodies may be many periods apart, so each is searched at its image in the cell.
  const Lattice& lattice = scene_->domain.lattice;
  std::vector<Vec2> to_cell(scene_->outlines.size() + 1, Vec2::Zero());
  for (int k = 0; k < length_of(wet_points_) && !lattice.empty(); ++k) {
    if (k == 0 || vertices_[k].body != vertices_[k - 1].body)
      to_cell[vertices_[k].body + 1] = -lattice.shift_of(from[k]);
  }
  const auto home = [&](int k) -> const Vec2& { return to_cell[vertices_[k].body + 1]; };
  const BoxTree tree(length_of(from), [&](int k) {
    const Segment before = segment(from, k);
    const Segment after = segment(to, k);
    return Box(before.from, before.to).joined({after.from, after.to}).shifted(home(k));
  });

  const double farthest = lattice.empty() ? 0 : std::min(radius, scene_->domain.diameter());
  for (const Vec2& image : lattice.shifts(tree.box(0), tree.box(0), farthest)) {
    const bool is_image = !image.isZero(0);
    const auto enter = [&](int a, int b) {
      const double squared = tree.box(a).squared_distance(is_image ? tree.box(b).shifted(image) : tree.box(b));
      return squared < radius * radius && may_count(a, b, squared, is_image);
    };
    const auto visit_both = [&](int i, int j) {
      Vec2 shift = lattice.empty() ? image : lattice.nearest(image + home(j) - home(i));
      if (i > j) {
        std::swap(i, j);
        shift = -shift;
      }
      const double limit = reach(i, j, shift);
      if (limit == 0) return;
      visit(i, j, shift, limit);
      if (!is_open(j)) visit(j, i, Vec2(-shift), limit);
    };
    if (!is_image) tree.visit_pairs(enter, visit_both);
    // The opposite shift has the same pairs.
    if (std::pair(image.x(), image.y()) > std::pair(0.0, 0.0)) tree.visit_ordered_pairs(enter, visit_both);
  }
}

void Surfaces::note_clearance(const Points& points) const {
  if (is_surely_clear(points, 0.9 * clearance_)) return;
  // The search passes over pairs on one body that are farther apart than this.
  clearance_ = 0.75 * scene_->least_thickness() + 1.5 * gap_;
  visit_within(points, points, clearance_, [&](int vertex, int k, const Vec2& shift, double) {
    clearance_ = std::min(clearance_, segment(points, k).distance(points[vertex] - shift));
  });
  noted_ = points;
}

bool Surfaces::is_surely_clear(const Points& points, double radius) const {
  if (clearance_ <= radius) return false;
  const double squared_slack = square((clearance_ - radius) / 2);
  return std::equal(points.begin(), points.end(), noted_.begin(),
                    [&](const Vec2& now, const Vec2& then) { return (now - then).squaredNorm() < squared_slack; });
}

std::vector<Surfaces::Pair> Surfaces::pairs_within(const Points& points, double radius) const {
  // Newton's further iterates will be close to this one.
  if (clearance_ > 2 * radius && !is_surely_clear(points, radius)) note_clearance(points);
  if (is_surely_clear(points, radius)) return {};
  std::vector<Pair> pairs;
  visit_within(points, points, radius, [&](int vertex, int k, const Vec2& shift, double) {
    const double distance = segment(points, k).distance(points[vertex] - shift);
    if (distance < radius && !is_open(k)) pairs.push_back({vertex, k, distance, shift});
  });
  return pairs;
}

std::optional<Surfaces::Pair> Surfaces::closest(const Points& points) const {
  std::optional<Pair> best;
  double radius = infinity;
  visit_within(points, points, radius, [&](int vertex, int k, const Vec2& shift, double limit) {
    const double distance = segment(points, k).distance(points[vertex] - shift);
    if (distance >= std::min(radius, limit) || is_open(k)) return;
    best = {vertex, k, distance, shift};
    radius = distance;
  });
  return best;
}

std::optional<Surfaces::Pair> Surfaces::near_open_side(const Points& points, double radius) const {
  if (is_surely_clear(points, radius)) return std::nullopt;
  std::optional<Pair> found;
  visit_within(points, points, radius, [&](int vertex, int k, const Vec2& shift, double) {
    const double distance = is_open(k) ? segment(points, k).distance(points[vertex] - shift) : infinity;
    if (distance < radius) found = {vertex, k, distance, shift};
  });
  return found;
}

std::optional<Surfaces::Pair> Surfaces::obstruction(const Points& from, Points to, Sides sides) const {
  if (is_surely_clear(from, gap_) && is_surely_clear(to, gap_)) return std::nullopt;
  const auto is_wall = [&](const Vertex& vertex) { return !scene_->domain.boundaries[vertex.boundary].is_far; };
  if (!from.empty() && std::ranges::none_of(std::span(vertices_).subspan(wet_points_.size()), is_wall)) {
    // Only the relative motion counts then, which may be far less.
    const Vec2 common = to.front() - from.front();
    for (Vec2& point : std::span(to).first(wet_points_.size())) point -= common;
  }
  std::optional<Pair> found;
  double radius = gap_;
  visit_within(from, to, radius, [&](int vertex, int k, const Vec2& shift, double) {
    if (sides == Sides::solid && is_open(k)) return;
    if (stays_clear({from[vertex] - shift, to[vertex] - shift}, segment(from, k), segment(to, k), gap_)) return;
    found = {vertex, k, 0, shift};
    radius = 0;
  });
  return found;
}

std::vector<Surfaces::Pair> Surfaces::overlaps(const Points& points) const {
  std::vector<Pair> found;
  double radius = gap_;
  visit_within(points, points, radius, [&](int i, int j, const Vec2& shift, double) {
    if (i < j && meet(segment(points, i), segment(points, j).shifted(shift))) found.push_back({i, j, 0, shift});
    if (found.size() >= 100) radius = 0;
  });
  return found;
}

double Surfaces::arc_length(const Pair& pair) const {
  const auto [first, second] = std::minmax(pair.vertex, pair.segment);
  return vertices_[vertices_[first].body >= 0 ? first : second].s;
}

std::string Surfaces::title(const Pair& pair) const {
  const Vertex& a = vertices_[std::min(pair.vertex, pair.segment)];
  const Vertex& b = vertices_[std::max(pair.vertex, pair.segment)];
  const char* same = pair.shift.isZero(0) ? "itself" : "its periodic image";
  return scene_->title(a.body, a.boundary) + " and " + (a.body == b.body ? same : scene_->title(b.body, b.boundary));
}

}  // namespace rodfsi
