#include "mesh/periodic/cut.h"

#include <algorithm>

#include "core/errors.h"
#include "mesh/periodic/passages.h"
#include "mesh/regions.h"

namespace rodfsi {
namespace {

constexpr int most_halvings = 6;
/// In cells. A seam starts best on a smooth wall.
constexpr double corner_cost = 50;

/// A boundary edge with its place.
struct Link {
  BoundaryEdge edge;
  Vec2 from;
  Vec2 middle;
  Vec2 shift = Vec2::Zero();
  int seam = -1;  ///< the two copies of a seam's edge share this number

  [[nodiscard]] Link moved(const Vec2& by) const { return {edge, from + by, middle + by, shift + by, seam}; }
};

struct Chain {
  std::vector<Link> links;
  Vec2 span = Vec2::Zero();

  [[nodiscard]] Vec2 end_of(int k) const { return k + 1 < length_of(links) ? links[k + 1].from : links[0].from + span; }
  [[nodiscard]] Link before(int k) const { return k > 0 ? links[k - 1] : links.back().moved(-span); }

  [[nodiscard]] std::vector<Vec2> polygon() const {
    std::vector<Vec2> corners;
    corners.reserve(links.size());
    for (const Link& link : links) corners.push_back(link.from);
    return corners;
  }

  /// Adds all of another, from one of its links on, which comes to lie at `start`.
  void append(const Chain& other, int first, const Vec2& start, const Lattice& lattice) {
    const Vec2 shift = lattice.nearest(start - other.links[first].from);
    for (int k = first, count = length_of(other.links); k < first + count; ++k)
      links.push_back(other.links[k % count].moved(k < count ? shift : shift + other.span));
  }
};

std::vector<Chain> chains_of(const MeshedBoundary& boundary) {
  const Mesh& mesh = boundary.mesh;
  std::vector<Chain> chains(boundary.spans.size());
  for (int k = 0, contour = 0; k < length_of(mesh.edges); ++k) {
    chains[contour].links.push_back({mesh.edges[k], mesh.born.vertices[k], mesh.born.middles[k], mesh.shifts[k]});
    chains[contour].span = boundary.spans[contour];
    if (mesh.edges[k].next <= k) ++contour;
  }
  return chains;
}

/// One try, with tiles of one fineness.
class Cutter {
 public:
  Cutter(const Domain& domain, const SizeField& sizes, std::vector<Chain> chains, double fineness)
      : domain_(domain), lattice_(domain.lattice), sizes_(sizes), chains_(std::move(chains)), fineness_(fineness) {}

  [[nodiscard]] bool cut() { return (lattice_.count() == 1 || add_endless_seam()) && join_endless_chains(); }

  [[nodiscard]] Mesh mesh() {
    move_holes_inside();
    Mesh mesh{.lattice = lattice_};
    std::vector<int> first_copy(seams_, -1);
    for (const Chain& chain : chains_) {
      const int start = length_of(mesh.edges);
      for (const Link& link : chain.links) {
        const int k = length_of(mesh.edges);
        mesh.edges.push_back(link.edge);
        mesh.edges.back().next = &link == &chain.links.back() ? start : k + 1;
        mesh.born.vertices.push_back(link.from);
        mesh.born.middles.push_back(link.middle);
        mesh.shifts.push_back(link.shift);
        mesh.twins.push_back(link.seam >= 0 ? std::exchange(first_copy[link.seam], k) : -1);
        if (mesh.twins[k] >= 0) mesh.twins[mesh.twins[k]] = k;
      }
    }
    return mesh;
  }

 private:
  [[nodiscard]] Clearance clearance() const {
    std::vector<Segment> segments;
    for (const Chain& chain : chains_) {
      for (int k = 0; k < length_of(chain.links); ++k) {
        segments.push_back({chain.links[k].from, chain.links[k].middle});
        segments.push_back({chain.links[k].middle, chain.end_of(k)});
      }
    }
    return {lattice_, std::move(segments)};
  }

  /// Nodes from one end of a way to the other, so close that their chords stay clear too.
  [[nodiscard]] std::vector<Vec2> nodes_along(const std::vector<Vec2>& way, const Clearance& room) const {
    std::vector<Vec2> points{way.front()};
    std::vector<double> counts{0};
    for (const Vec2& next : way) {
      while (points.back() != next) {
        const Segment rest{points.back(), next};
        const double size = std::min(sizes_(rest.from), 2 * room.of(rest.from));
        points.push_back(rest.length() < size / 3 ? next : rest.at(size / 4 / rest.length()));
        counts.push_back(counts.back() + (points.back() - rest.from).norm() / size);
      }
    }
    if (counts.back() < 0.5) return {(way.front() + way.back()) / 2};
    const int edges = round_up(counts.back() - 0.3);
    std::vector<Vec2> nodes{way.front()};
    for (int k = 1, at = 1; k < edges; ++k) {
      const double count = counts.back() * k / edges;
      while (counts[at] < count) ++at;
      nodes.push_back(Segment{points[at - 1], points[at]}.at((count - counts[at - 1]) / (counts[at] - counts[at - 1])));
    }
    nodes.push_back(way.back());
    return nodes;
  }

  /// Along the nodes, and back.
  [[nodiscard]] std::array<Chain, 2> seam_through(const std::vector<Vec2>& nodes) {
    const auto side = std::find_if(domain_.boundaries.begin(), domain_.boundaries.end(),
                                   [](const Boundary& boundary) { return boundary.is_periodic(); });
    const BoundaryEdge edge{.boundary = static_cast<int>(side - domain_.boundaries.begin())};
    std::array<Chain, 2> sides;
    for (int k = 0; k + 1 < length_of(nodes); ++k, ++seams_) {
      for (const int way : {0, 1})
        sides[way].links.push_back({edge, nodes[k + way], (nodes[k] + nodes[k + 1]) / 2, Vec2::Zero(), seams_});
    }
    std::reverse(sides[1].links.begin(), sides[1].links.end());
    return sides;
  }

  /// A point in the open, about a cell's height into the fluid from where a link starts.
  [[nodiscard]] std::optional<Passages::Port> port_at(const Chain& chain, int k, const Clearance& room,
                                                      const Passages& passages) const {
    const Link before = chain.before(k);
    const Link& link = chain.links[k];
    const Vec2 arriving = 3 * link.from - 4 * before.middle + before.from;
    const Vec2 leaving = 4 * link.middle - 3 * link.from - chain.end_of(k);
    const double size = std::min(sizes_(link.from), (arriving.norm() + leaving.norm()) / 2);
    const Vec2 inward = perp(arriving.normalized() + leaving.normalized()).normalized();
    const bool is_smooth = before.edge.boundary == link.edge.boundary &&
                           std::abs(angle_between(arriving, leaving)) < (link.seam >= 0 ? 50 : 5) * degree;
    for (const double height : {0.87, 1.2, 0.6, 0.3}) {
      const Segment rise{link.from, link.from + height * size * inward};
      if (passages.is_open(rise.to) && !room.is_crossed_by({rise.at(0.01), rise.to}))
        return Passages::Port{rise.to, 1 + 20 * std::abs(height - 0.87) + (is_smooth ? 0 : corner_cost)};
    }
    return std::nullopt;
  }

  /// Its two sides then stand for the endless walls.
  bool add_endless_seam() {
    const Clearance room = clearance();
    const Passages passages(lattice_, room, sizes_, fineness_);
    std::vector<Vec2> seeds;
    if (chains_.empty()) seeds.push_back(lattice_.at({0.1, 0.1}));
    for (const Chain& chain : chains_) {
      for (int k = 0; k < length_of(chain.links); k += 1 + length_of(chain.links) / 16) {
        if (const auto port = port_at(chain, k, room, passages)) seeds.push_back(port->point);
      }
    }
    const std::optional<std::vector<Vec2>> way = passages.round_trip(seeds);
    if (!way) return false;
    const Vec2 span = lattice_.nearest(way->back() - way->front());
    auto [forth, back] = seam_through(nodes_along(*way, room));
    chains_.push_back({std::move(forth.links), span});
    chains_.push_back({std::move(back.links), -span});
    return true;
  }

  [[nodiscard]] bool can_start_seam(const Chain& wall, int k) const {
    const auto is_obstacle = [&](const Link& link) {
      return link.edge.body < 0 && domain_.boundaries[link.edge.boundary].obstacle_center;
    };
    return wall.links[k].edge.start.body < 0 && !is_obstacle(wall.links[k]) && !is_obstacle(wall.before(k));
  }

  /// Rods from wall to wall leave none.
  bool join_endless_chains() {
    const auto endless =
        std::stable_partition(chains_.begin(), chains_.end(), [](const Chain& chain) { return chain.span.isZero(0); });
    if (chains_.end() - endless != 2) return endless == chains_.end();
    const Clearance room = clearance();
    const Passages passages(lattice_, room, sizes_, fineness_);
    std::array<std::vector<Passages::Port>, 2> ports;
    std::array<std::vector<int>, 2> feet;
    for (const int side : {0, 1}) {
      for (int k = 0; k < length_of(endless[side].links); ++k) {
        const auto port = can_start_seam(endless[side], k) ? port_at(endless[side], k, room, passages) : std::nullopt;
        if (!port) continue;
        ports[side].push_back(*port);
        feet[side].push_back(k);
      }
    }
    const std::optional<Passages::Way> way = passages.between(ports[0], ports[1]);
    if (!way) return false;

    const int first = feet[0][way->from];
    const int last = feet[1][way->to];
    std::vector<Vec2> nodes = nodes_along(way->points, room);
    nodes.insert(nodes.begin(), endless[0].links[first].from);
    nodes.emplace_back(endless[1].links[last].from + lattice_.nearest(way->points.back() - ports[1][way->to].point));
    const auto [up, down] = seam_through(nodes);
    const Vec2 span = endless[0].span;
    Chain outer;
    outer.append(endless[0], first, nodes.front(), lattice_);
    outer.append(up, 0, nodes.front() + span, lattice_);
    outer.append(endless[1], last, nodes.back() + span, lattice_);
    outer.append(down, 0, nodes.back(), lattice_);
    chains_.erase(endless, chains_.end());
    chains_.insert(chains_.begin(), std::move(outer));
    return true;
  }

  /// Each goes into the smallest contour that has an image round it.
  void move_holes_inside() {
    struct Region {
      double area;
      Box box;
      std::vector<Vec2> polygon;
      Chain* chain;
    };
    std::vector<Region> regions;
    for (Chain& chain : chains_) {
      std::vector<Vec2> polygon = chain.polygon();
      regions.push_back({signed_area(polygon), box_of(polygon), std::move(polygon), &chain});
    }
    std::stable_sort(regions.begin(), regions.end(),
                     [](const Region& a, const Region& b) { return std::abs(a.area) < std::abs(b.area); });
    const auto shift_into = [&](const Region& outer, const Vec2& point) -> std::optional<Vec2> {
      for (const Vec2& shift : lattice_.shifts({point, point}, outer.box)) {
        if (encloses(outer.polygon, point + shift)) return shift;
      }
      return std::nullopt;
    };
    // The largest first, so that each goes where its host has gone. A ring's inside stays within the ring.
    for (auto inner = regions.rbegin(); inner != regions.rend(); ++inner) {
      for (auto outer = inner.base(); outer != regions.end(); ++outer) {
        const auto shift =
            (outer->area > 0) != (inner->area > 0) ? shift_into(*outer, inner->polygon.front()) : std::nullopt;
        if (!shift) continue;
        for (Link& link : inner->chain->links) link = link.moved(*shift);
        for (Vec2& corner : inner->polygon) corner += *shift;
        inner->box = inner->box.shifted(*shift);
        break;
      }
    }
  }

  const Domain& domain_;
  const Lattice& lattice_;
  const SizeField& sizes_;
  std::vector<Chain> chains_;
  double fineness_;
  int seams_ = 0;
};

}  // namespace

void cut_open(const Domain& domain, MeshedBoundary& boundary) {
  const std::vector<Chain> chains = chains_of(boundary);
  for (int halvings = 0; halvings <= most_halvings; ++halvings) {
    Cutter cutter(domain, boundary.sizes, chains, std::ldexp(1.0, -halvings));
    if (!cutter.cut()) continue;
    Mesh mesh = cutter.mesh();
    const auto crossing = crossing_edges(mesh);
    if (crossing && (mesh.is_seam(crossing->first) || mesh.is_seam(crossing->second))) continue;
    boundary.mesh = std::move(mesh);
    return;
  }
  throw StepFailure("the solids and their periodic images leave the fluid no way through",
                    "widen the cell or 'contact.gap', or lower 'mesh.near'");
}

}  // namespace rodfsi
