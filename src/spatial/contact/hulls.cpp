#include "spatial/contact/hulls.h"

namespace rodfsi {
namespace {

using Box3 = Eigen::AlignedBox3d;

/// In radii, between the balls that stand for a tube. Those against the wall are never more than so many.
constexpr double ball_spacing = 0.4;
constexpr int most_balls_on_wall = 32;
constexpr int most_balls = 100'000;
/// Towards what it grows from, a rod narrows like a cone of this slope, and its first few radii do not count.
constexpr double root_slope = 0.05;
constexpr double root_radii = 6;

/// The places on two segments that are closest to each other.
Vec2 closest_on_chords(const Vec3& a, const Vec3& along_a, const Vec3& b, const Vec3& along_b) {
  const auto project = [](const Vec3& way, const Vec3& along) {
    return along.isZero(0) ? 0 : std::clamp(way.dot(along) / along.squaredNorm(), 0.0, 1.0);
  };
  const Vec3 normal = along_a.cross(along_b);
  const bool crosses = normal.squaredNorm() > 1e-12 * along_a.squaredNorm() * along_b.squaredNorm();
  const double u = crosses ? std::clamp((b - a).cross(along_b).dot(normal) / normal.squaredNorm(), 0.0, 1.0) : 0.5;
  const double v = project(a + u * along_a - b, along_b);
  return {project(b + v * along_b - a, along_a), v};
}

/// No more than their distance.
double lower_bound(const Hulls::Placed& a, const Hulls::Placed& b) {
  const auto chord = [](const Hulls::Placed& one) { return Vec3(one.points.col(3) - one.points.col(0)); };
  const auto width = [&](const Hulls::Placed& one) {
    return one.radius + 0.75 * std::max((one.points.col(1) - one.points.col(0) - chord(one) / 3).norm(),
                                        (one.points.col(2) - one.points.col(3) + chord(one) / 3).norm());
  };
  const Vec2 places = closest_on_chords(a.points.col(0), chord(a), b.points.col(0), chord(b));
  return (a.points.col(0) + places.x() * chord(a) - b.points.col(0) - places.y() * chord(b)).norm() - width(a) -
         width(b);
}

/// Of two centrelines, by Gauss and Newton from their chords.
Vec2 closest_on_curves(const Hulls::Placed& a, const Hulls::Placed& b) {
  Vec2 places = closest_on_chords(a.points.col(0), a.points.col(3) - a.points.col(0), b.points.col(0),
                                  b.points.col(3) - b.points.col(0));
  const auto apart = [&](const Vec2& at) { return (a.at(at.x()) - b.at(at.y())).squaredNorm(); };
  for (int iteration = 0; iteration < 3; ++iteration) {
    const Vec3 along_a = a.at(places.x(), 1);
    const Vec3 along_b = b.at(places.y(), 1);
    const Vec2 next = closest_on_chords(a.at(places.x()) - places.x() * along_a, along_a,
                                        b.at(places.y()) - places.y() * along_b, along_b);
    if (apart(next) >= apart(places)) break;
    places = next;
  }
  return places;
}

std::vector<Box3> boxes_of(const Hulls::Placing& placing) {
  std::vector<Box3> boxes;
  boxes.reserve(placing.size());
  for (const Hulls::Placed& placed : placing) boxes.push_back(placed.box());
  return boxes;
}

}  // namespace

Vec3 Hulls::Placed::at(double v, int derivative) const {
  const Mat3 steps = points.rightCols<3>() - points.leftCols<3>();
  if (derivative == 0) return points.col(0) + steps * Vec3(v * (3 - v * (3 - v)), v * v * (3 - 2 * v), v * v * v);
  return steps *
         (derivative == 1 ? Vec3(3 * square(1 - v), 6 * v * (1 - v), 3 * v * v) : Vec3(6 * (v - 1), 6 - 12 * v, 6 * v));
}

Box3 Hulls::Placed::box() const {
  return {Vec3(points.rowwise().minCoeff().array() - radius), Vec3(points.rowwise().maxCoeff().array() + radius)};
}

Hulls::Hulls(const SpatialBodies& bodies, Roots roots, bool has_wall, double gap)
    : bodies_(&bodies), roots_(std::move(roots)), has_wall_(has_wall), gap_(gap) {
  for (int index = 0; const auto& body : bodies) {
    const RoundShape& shape = body->shape();
    const double length = body->length();
    const auto inset = [&](int end) {
      return shape.is_ring ? 0 : std::min(shape.thickness(end * length) / 2, length / 4);
    };
    for (int element = 0; element < body->elements() && shape.has_tube(); ++element) {
      const double from = std::max(body->nodes()[element], inset(rod_start));
      const double to = std::min(body->nodes()[element + 1], length - inset(rod_end));
      if (to - from > 1e-9 * length)
        hulls_.push_back({index,
                          from,
                          to,
                          {shape.thickness(from) / 2, shape.thickness(to) / 2},
                          {},
                          false,
                          false,
                          length_of(hulls_) - 1});
    }
    if (shape.has_tube()) {
      hulls_[starts_.back()].before = length_of(hulls_) - 1;
      hulls_[starts_.back()].is_first = hulls_.back().is_last = !shape.is_ring;
    }
    for (const RoundShape::Ellipsoid& solid : shape.solids)
      hulls_.push_back({.body = index, .from = solid.s, .to = solid.s, .solid = solid});
    starts_.push_back(length_of(hulls_));
    ++index;
  }
}

Hulls::Placing Hulls::place(const Vector& q) const {
  Placing placing(hulls_.size());
  for (int k = 0; k < length_of(hulls_); ++k) {
    const Hull& own = hulls_[k];
    Placed& placed = placing[k];
    if (own.solid) {
      const CrossSection at = body_of(k).cross_section(own.from, q);
      placed = {(at.position + own.solid->along * at.axes.col(0)).replicate<1, 4>(),
                own.solid->is_sphere() ? Mat3::Zero() : Mat3(at.axes * own.solid->semi_axes.asDiagonal()),
                own.solid->semi_axes.maxCoeff()};
      continue;
    }
    for (const int end : both_ends) {
      const SpatialStation at = body_of(k).station_at(end == rod_start ? own.from : own.to);
      placed.points.col(3L * end) = at.value(SpatialStation::place, q);
      placed.points.col(1 + end) =
          placed.points.col(3L * end) + (1 - 2 * end) * (own.to - own.from) / 3 * at.value(SpatialStation::slope, q);
    }
    placed.radius = own.radii.maxCoeff();
  }
  return placing;
}

double Hulls::arc_between(int a, int b) const {
  const double between = std::max(hulls_[a].from - hulls_[b].to, hulls_[b].from - hulls_[a].to);
  const double around = body_of(a).length() - std::max(hulls_[a].to - hulls_[b].from, hulls_[b].to - hulls_[a].from);
  return body_of(a).shape().is_ring ? std::min(between, around) : between;
}

/// The first of a pair is a tube's if either is.
template <class Visit>
void Hulls::visit_pairs(const std::vector<Box3>& boxes, const double& radius, const Visit& visit) const {
  const int count = length_of(*bodies_);
  std::vector<Box3> of_bodies(count);
  for (int k = 0; k < length_of(hulls_); ++k) of_bodies[hulls_[k].body].extend(boxes[k]);
  const auto are_near = [&](const Box3& a, const Box3& b) {
    return a.squaredExteriorDistance(b) <= square(std::max(radius, 0.0));
  };
  for (int a = 0; a < length_of(hulls_); ++a) {
    if (has_wall_ && boxes[a].min().y() <= radius) visit(Pair{a, wall});
    for (int body = hulls_[a].body; body < count; ++body) {
      if (!are_near(boxes[a], of_bodies[body])) continue;
      for (int b = std::max(a + 1, starts_[body]); b < starts_[body + 1]; ++b) {
        if (!are_near(boxes[a], boxes[b])) continue;
        const bool are_neighbours =
            body == hulls_[a].body && !hulls_[b].solid &&
            arc_between(a, b) < pi / 2 * (hulls_[a].radii.maxCoeff() + hulls_[b].radii.maxCoeff() + gap_);
        if (!are_neighbours) visit(hulls_[a].solid && !hulls_[b].solid ? Pair{b, a} : Pair{a, b});
      }
    }
  }
}

std::optional<double> Hulls::root_of(const Pair& pair, double s) const {
  const Hull& own = hulls_[pair.first];
  if (own.solid || (pair.second != wall && !hulls_[pair.second].solid)) return std::nullopt;
  const int other = pair.second == wall ? wall : hulls_[pair.second].body;
  if (other == own.body) return hulls_[pair.second].from;
  const auto& [at_start, at_end] = roots_[own.body];
  const double length = body_of(pair.first).length();
  if (at_end == other && (at_start != other || s > length / 2)) return length;
  return at_start == other ? std::optional(0.0) : std::nullopt;
}

template <class Visit>
void Hulls::visit_balls(const Placed& placed, const Pair& pair, const Visit& visit) const {
  const Hull& own = hulls_[pair.first];
  const double span = own.to - own.from;
  const int count = std::clamp(round_up(span / (ball_spacing * placed.radius)), 2,
                               pair.second == wall ? most_balls_on_wall : most_balls);
  const auto add = [&](double v, double length) {
    Convex ball = shape_at(pair.first, placed, v);
    if (const std::optional<double> root = root_of(pair, own.from + v * span)) {
      const double from_root = std::abs(own.from + v * span - *root);
      if (from_root < root_radii * ball.radius + gap_ / root_slope / 4) return;
      ball.radius = std::min(ball.radius, root_slope * from_root);
    }
    visit(v, length, ball);
  };
  for (int k = 0; k < count; ++k) add((k + 0.5) / count, span / count);
  if (own.is_first) add(0, 2 * gap_);
  if (own.is_last) add(1, 2 * gap_);
}

Convex Hulls::shape_at(int k, const Placed& placed, double v) const {
  if (!hulls_[k].solid) return {placed.at(v), std::lerp(hulls_[k].radii.x(), hulls_[k].radii.y(), v)};
  return {placed.points.col(0), placed.radius,
          placed.axes.isZero(0) ? std::nullopt : std::optional<Mat3>(placed.axes * placed.axes.transpose())};
}

Separation Hulls::separation_of(const Convex& shape, const Pair& pair, const Placed& second) const {
  if (pair.second == wall) return {shape.center.y() - shape.reach(Vec3::UnitY()).y()};
  return separation(shape, shape_at(pair.second, second, 0));
}

std::optional<double> Hulls::foot(int k, const Placed& placed, const Vec3& point) const {
  const Hull& own = hulls_[k];
  const auto taper = [&](const Hull& of) {
    return (of.radii.y() - of.radii.x()) * (own.to - own.from) / (of.to - of.from);
  };
  const auto slope = [&](double v, const Hull& of) {
    return (placed.at(v) - point).normalized().dot(placed.at(v, 1)) - taper(of);
  };
  Vec2 bracket(0, 1);
  Vec2 slopes(slope(0, own), slope(1, own));
  if (slopes.x() >= 0) return own.is_first || slope(0, hulls_[own.before]) < 0 ? std::optional(0.0) : std::nullopt;
  if (slopes.y() < 0) return own.is_last ? std::optional(1.0) : std::nullopt;
  double v = 0.5;
  for (int iteration = 0; iteration < 60; ++iteration) {
    // Newton's method, on the slope times the distance.
    const Vec3 apart = placed.at(v) - point;
    const double here = slope(v, own);
    bracket[here < 0 ? 0 : 1] = v;
    const double change = -here * apart.norm() / (placed.at(v, 1).squaredNorm() + apart.dot(placed.at(v, 2)));
    if (std::abs(change) < 1e-13) break;
    v = v + change > bracket.x() && v + change < bracket.y() ? v + change : bracket.mean();
  }
  return v;
}

double Hulls::distance(const Pair& pair, const Placed& first, const Placed& second) const {
  if (hulls_[pair.first].solid) return separation_of(shape_at(pair.first, first, 0), pair, second).distance;
  if (pair.second != wall && second.axes.isZero(0) && !root_of(pair, hulls_[pair.first].from)) {
    const Vec2 places = closest_on_curves(first, second);
    return separation(shape_at(pair.first, first, places.x()), shape_at(pair.second, second, places.y())).distance;
  }
  double least = infinity;
  visit_balls(first, pair, [&](double /*v*/, double /*length*/, const Convex& ball) {
    least = std::min(least, separation_of(ball, pair, second).distance);
  });
  return least;
}

std::vector<Hulls::Pair> Hulls::near_pairs(const Placing& placing) const {
  std::vector<Pair> pairs;
  visit_pairs(boxes_of(placing), gap_, [&](const Pair& pair) {
    if (pair.second == wall || lower_bound(placing[pair.first], placing[pair.second]) < gap_) pairs.push_back(pair);
  });
  return pairs;
}

void Hulls::visit_touches(const Placing& placing, const Pair& pair,
                          const std::function<void(const Pair&, const Touch&)>& visit) const {
  const auto add = [&](const Pair& which, double v, double length, const Convex& shape) {
    const Placed& second = placing[std::max(which.second, 0)];
    const bool is_tube = which.second != wall && !hulls_[which.second].solid;
    if (is_tube && second.box().squaredExteriorDistance(shape.center) > square(gap_ + shape.radius)) return;
    const std::optional<double> place = is_tube ? foot(which.second, second, shape.center) : 0;
    if (!place) return;
    const Convex other = which.second == wall ? shape : shape_at(which.second, second, *place);
    const Separation apart = is_tube ? separation(shape, other) : separation_of(shape, which, second);
    if (apart.distance < gap_) visit(which, {apart, v, *place, *place > 0 && *place < 1, length, {shape, other}});
  };
  const auto add_all = [&](const Pair& which) {
    if (hulls_[which.first].solid) return add(which, 0, 3 * gap_, shape_at(which.first, placing[which.first], 0));
    visit_balls(placing[which.first], which,
                [&](double v, double length, const Convex& ball) { add(which, v, length, ball); });
  };
  // A tube takes its balls against all but a sphere that it does not grow from, which may be smaller than those.
  const bool has_tube = !hulls_[pair.first].solid;
  const bool is_ball =
      pair.second != wall && placing[pair.second].axes.isZero(0) && !root_of(pair, hulls_[pair.first].from);
  if (has_tube && is_ball) add_all({pair.second, pair.first});
  if (!has_tube || !is_ball || !hulls_[pair.second].solid) add_all(pair);
}

std::optional<Hulls::Pair> Hulls::closest(const Placing& placing) const {
  std::optional<Pair> best;
  double least = infinity;
  visit_pairs(boxes_of(placing), least, [&](const Pair& pair) {
    const Placed& first = placing[pair.first];
    const Placed& second = placing[std::max(pair.second, 0)];
    const bool is_own = pair.second != wall && hulls_[pair.first].body == hulls_[pair.second].body;
    const double limit = is_own ? std::min(least, arc_between(pair.first, pair.second) / 4) : least;
    if (is_own && first.box().exteriorDistance(second.box()) >= limit) return;
    if (pair.second != wall && lower_bound(first, second) >= limit) return;
    if (const double found = distance(pair, first, second); found < limit)
      best = {pair.first, pair.second, least = found};
  });
  return best;
}

std::optional<Hulls::Pair> Hulls::obstruction(const Placing& from, const Placing& to) const {
  constexpr int most_looks = 1000;
  std::vector<Box3> boxes = boxes_of(from);
  for (std::size_t k = 0; k < boxes.size(); ++k) boxes[k].extend(to[k].box());
  std::optional<Pair> found;
  visit_pairs(boxes, gap_, [&](const Pair& pair) {
    if (found) return;
    const int a = pair.first;
    const int b = std::max(pair.second, 0);
    const Eigen::Matrix<double, 3, 4> of_a = to[a].points - from[a].points;
    const Eigen::Matrix<double, 3, 4> of_b = to[b].points - from[b].points;
    const Vec3 common = of_b.rowwise().mean();
    // The most by which they can approach each other. Nothing passes through the wall and comes back.
    const double approach = pair.second == wall
                                ? 0
                                : (of_a.colwise() - common).colwise().norm().maxCoeff() +
                                      (of_b.colwise() - common).colwise().norm().maxCoeff() +
                                      (to[a].axes - from[a].axes).norm() + (to[b].axes - from[b].axes).norm();
    if (pair.second != wall && lower_bound(from[a], from[b]) - approach > gap_) return;
    const auto distance_at = [&](double share) {
      const auto between = [&](int k) {
        return Placed{(1 - share) * from[k].points + share * to[k].points,
                      (1 - share) * from[k].axes + share * to[k].axes, from[k].radius};
      };
      return distance(pair, between(a), between(b));
    };
    const auto thinnest = [&](int k) {
      return hulls_[k].solid ? hulls_[k].solid->semi_axes.minCoeff() : hulls_[k].radii.minCoeff();
    };
    double apart = distance_at(0);
    const double least = std::min(apart, gap_) / 4;
    double share = 0;
    for (int look = 0; share < 1 && apart >= least && look < most_looks; ++look) {
      share = std::min(share + (apart + thinnest(a)) / approach, 1.0);
      apart = distance_at(share);
    }
    if (share < 1 || apart < least) found = pair;
  });
  return found;
}

std::string Hulls::whereabouts(const Placing& placing, const Vec3& point) const {
  if (has_wall_ && point.y() < 0) return "below the wall 'bottom'";
  for (int k = 0; k < length_of(hulls_); ++k) {
    if (!placing[k].box().contains(point)) continue;
    const std::optional<double> place = hulls_[k].solid ? 0 : foot(k, placing[k], point);
    if (place && separation({point, 0}, shape_at(k, placing[k], *place)).distance < -1e-9 * placing[k].radius)
      return "inside " + body_of(k).title();
  }
  return {};
}

std::string Hulls::title(const Pair& pair) const {
  const std::string other =
      pair.second == wall
          ? "boundary 'bottom'"
          : (hulls_[pair.first].body == hulls_[pair.second].body ? "itself" : body_of(pair.second).title());
  return body_of(pair.first).title() + " and " + other;
}

}  // namespace rodfsi
