#include "geometry/periodic/gluing.h"

#include <fmt/format.h>
#include <algorithm>

#include <Eigen/LU>
#include "core/wording.h"

namespace rodfsi {
namespace {

/// Of the outer loop's length. Corners are typed with a few digits only.
constexpr double tolerance = 2e-5;

/// All of the outer loop that has one periodic name.
struct Face {
  int boundary;
  std::vector<Segment> segments;
  double length = 0;
  Vec2 center = Vec2::Zero();
  Vec2 chord = Vec2::Zero();
};

Face face_of(const Domain& domain, int boundary) {
  Face face{boundary};
  for (const Loop& loop : domain.loops) {
    for (int k = 0; k < length_of(loop.points()); ++k) {
      if (loop.boundary_of(k) != boundary) continue;
      if (&loop != &domain.loops.front()) {
        throw BadPeriod(boundary, domain.boundaries[boundary].title() +
                                      " is periodic, but lies round a hole; only sides of the outer wall can be");
      }
      const Segment& segment = face.segments.emplace_back(loop.segment(k));
      face.length += segment.length();
      face.center += segment.length() * segment.at(0.5);
      face.chord += segment.to - segment.from;
    }
  }
  face.center /= face.length;
  return face;
}

bool matches(const Face& a, const Face& b, double slack) {
  if (std::abs(a.length - b.length) > slack || (a.chord + b.chord).norm() > slack) return false;
  const std::size_t stride = 1 + a.segments.size() / 200;
  for (std::size_t k = 0; k < a.segments.size(); k += stride) {
    const auto is_on_other = [&](double u) {
      const Vec2 point = a.segments[k].at(u) + b.center - a.center;
      return std::any_of(b.segments.begin(), b.segments.end(),
                         [&](const Segment& other) { return other.distance(point) <= slack; });
    };
    if (!is_on_other(0) || !is_on_other(0.5) || !is_on_other(1)) return false;
  }
  return true;
}

[[noreturn]] void refuse_lone(const Domain& domain, const Face& face, const std::vector<Face>& others, double slack) {
  const auto name = [&](int boundary) { return quote(domain.boundaries[boundary].name); };
  for (int k = 0; k < length_of(domain.boundaries); ++k) {
    const Boundary& other = domain.boundaries[k];
    if (other.is_periodic() || other.obstacle_center) continue;
    const Domain alone{domain.boundaries, {domain.loops.front()}};
    if (!matches(face, face_of(alone, k), slack)) continue;
    throw BadPeriod(face.boundary,
                    fmt::format("{} is periodic, but its partner {} is not; make both periodic, or neither",
                                name(face.boundary), name(k)));
  }
  if (others.empty()) {
    throw BadPeriod(face.boundary,
                    fmt::format("{} is periodic, but has no partner; give the opposite side a name of its own and the "
                                "same shape, and make it periodic too",
                                name(face.boundary)));
  }
  const Face& likely = *std::min_element(others.begin(), others.end(), [&](const Face& a, const Face& b) {
    return (a.chord + face.chord).norm() < (b.chord + face.chord).norm();
  });
  throw BadPeriod(face.boundary,
                  fmt::format("the periodic sides {} and {} do not match: they are {:.6g} and {:.6g} long, and span "
                              "[{:.6g}, {:.6g}] and [{:.6g}, {:.6g}]; draw one as a shifted copy of the other",
                              name(face.boundary), name(likely.boundary), face.length, likely.length, face.chord.x(),
                              face.chord.y(), 0 - likely.chord.x(), 0 - likely.chord.y()));
}

/// Gives each periodic boundary its shift. Returns the pairs.
std::vector<std::array<Face, 2>> pair_sides(Domain& domain) {
  const double slack = tolerance * domain.loops.front().length();
  std::vector<Face> faces;
  for (int k = 0; k < length_of(domain.boundaries); ++k) {
    if (domain.boundaries[k].is_periodic()) faces.push_back(face_of(domain, k));
  }
  if (faces.size() > 4)
    throw BadPeriod(faces[4].boundary, "more than two pairs of sides are periodic; draw the cell as a parallelogram");

  std::vector<std::array<Face, 2>> pairs;
  while (!faces.empty()) {
    const Face face = faces.front();
    faces.erase(faces.begin());
    const auto partner =
        std::find_if(faces.begin(), faces.end(), [&](const Face& f) { return matches(face, f, slack); });
    if (partner == faces.end()) refuse_lone(domain, face, faces, slack);
    // Corners are exact, where a curve's centre is only as good as its points.
    const Vec2 rough = partner->center - face.center;
    const auto miss = [&](const Segment& s) { return (s.to - face.segments.front().from - rough).squaredNorm(); };
    const Vec2 shift = std::min_element(partner->segments.begin(), partner->segments.end(),
                                        [&](const Segment& a, const Segment& b) { return miss(a) < miss(b); })
                           ->to -
                       face.segments.front().from;
    const Vec2 exact = (shift - rough).norm() <= 2 * slack ? shift : rough;
    domain.boundaries[partner->boundary].shift = exact;
    domain.boundaries[face.boundary].shift = -exact;
    pairs.push_back({face, *partner});
    faces.erase(partner);
  }
  return pairs;
}

/// Follows the sides that are not periodic. Where one ends on a periodic side, it goes on from that one's partner.
std::vector<std::vector<Side>> trace_walls(const Domain& domain) {
  const Loop& outer = domain.loops.front();
  std::vector<Side> sides;
  for (int k = 0; k < length_of(outer.points()); ++k) {
    const Segment segment = outer.segment(k);
    const std::vector<double>& starts = outer.side_starts();
    if (sides.size() + 1 < starts.size() && outer.segment_at(starts[sides.size()] + 1e-12 * outer.length()) <= k)
      sides.push_back({outer.boundary_of(k), {segment.from}});
    sides.back().points.push_back(segment.to);
  }
  const int count = length_of(sides);
  const auto boundary_of = [&](int k) -> const Boundary& { return domain.boundaries[sides[k].boundary]; };

  std::vector<std::vector<Side>> chains;
  std::vector<bool> is_done(count, false);
  for (int first = 0; first < count; ++first) {
    if (is_done[first] || boundary_of(first).is_periodic()) continue;
    // An endless wall starts where it comes in through a side.
    int start = first;
    while (!boundary_of((start + count - 1) % count).is_periodic()) start = (start + count - 1) % count;
    std::vector<Side>& chain = chains.emplace_back();
    Vec2 shift = Vec2::Zero();
    for (int k = start; !is_done[k];) {
      is_done[k] = true;
      if (!boundary_of(k).is_periodic()) {
        append_side(chain, sides[k], shift);
        k = (k + 1) % count;
        continue;
      }
      const Vec2 across = sides[k].points.front() - boundary_of(k).shift;
      shift += boundary_of(k).shift;
      const auto miss = [&](const Side& side) { return (side.points.front() - across).squaredNorm(); };
      k = static_cast<int>(std::min_element(sides.begin(), sides.end(),
                                            [&](const Side& a, const Side& b) { return miss(a) < miss(b); }) -
                           sides.begin());
    }
    chain.back().points.back() = chain.front().points.front() + shift;
  }
  return chains;
}

/// A name that only such holes have is an obstacle, as it is for any hole.
void add_holes(const std::vector<Loop>& holes, Domain& domain) {
  std::vector<double> areas(domain.boundaries.size(), 0.0);
  std::vector<Vec2> moments(areas.size(), Vec2::Zero());
  for (const Loop& hole : holes) {
    domain.loops.push_back(hole);
    const double area = signed_area(hole.points());
    const Vec2 center = centroid(hole.points());
    for (int k = 0; k < length_of(hole.points()); ++k) {
      areas[hole.boundary_of(k)] += area * hole.segment(k).length() / hole.length();
      moments[hole.boundary_of(k)] += area * hole.segment(k).length() / hole.length() * center;
    }
  }
  const Loop& outer = domain.loops.front();
  for (int k = 0; k < length_of(outer.points()); ++k) areas[outer.boundary_of(k)] = 0;
  for (int k = 0; k < length_of(areas); ++k) {
    if (areas[k] != 0) domain.boundaries[k].obstacle_center = moments[k] / areas[k];
  }
}

}  // namespace

void glue_periodic_sides(Domain& domain) {
  const std::vector<std::array<Face, 2>> pairs = pair_sides(domain);
  if (pairs.empty()) return;
  const auto period = [&](int pair) { return domain.boundaries[pairs[pair][1].boundary].shift; };
  const int first = pairs[0][0].boundary;

  std::vector<Strip::Lap> walls;
  std::vector<Loop> holes;
  for (std::vector<Side>& chain : trace_walls(domain)) {
    const Vec2 span = chain.back().points.back() - chain.front().points.front();
    if (span.norm() > 1e-9 * period(0).norm()) {
      walls.push_back(std::move(chain));
    } else {
      holes.emplace_back(std::move(chain), Loop::Fluid::outside);
    }
  }
  if (walls.size() != (pairs.size() == 1 ? 2 : 0)) {
    throw BadPeriod(first,
                    "walls divide this periodic fluid into channels; draw one period of one channel, with one "
                    "pair of periodic sides");
  }

  if (pairs.size() == 1) {
    if ((walls[0].back().points.back() - walls[0].front().points.front()).dot(period(0)) < 0)
      std::swap(walls[0], walls[1]);
    const Vec2 origin = walls[0].front().points.front();
    domain.lattice = Lattice(origin, period(0), walls[1].back().points.back() - origin, 1);
    domain.set_strip(Strip({walls[0], walls[1]}, {pairs[0][1].boundary, first}));
  } else {
    // The sides' middles lie on the parallelogram, even if holes cut off its corners.
    Mat2 edges;
    edges << period(0), period(1);
    const Vec2 middle(edges.inverse().row(0).dot(pairs[0][0].center), edges.inverse().row(1).dot(pairs[1][0].center));
    const Lattice& cell = domain.lattice = Lattice(edges * middle, period(0), period(1), 2);
    domain.loops.front() =
        Loop::polygon({cell.at({0, 0}), cell.at({1, 0}), cell.at({1, 1}), cell.at({0, 1})},
                      {pairs[1][0].boundary, pairs[0][1].boundary, pairs[1][1].boundary, first}, Loop::Fluid::inside);
  }
  add_holes(holes, domain);
}

}  // namespace rodfsi
