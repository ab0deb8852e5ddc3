#include "mesh/adaptation/layers.h"

#include <map>

#include "mesh/regions.h"

namespace rodfsi {
namespace {

constexpr double thin_share = 0.6;      // of a cell's height; a wall that asks for less has layers
constexpr double least_share = 1e-7;    // likewise, for the thinnest of those
constexpr double most_layer_sag = 0.2;  // of the first layer, the only one that is curved

/// A new vertex on a side of a triangle.
struct Cut {
  double share;
  double height;  ///< over the wall
  int vertex = -1;
};

/// The multiple of the highest power of two that lies in a range.
double roundest_between(double low, double high) {
  double step = std::exp2(std::ceil(std::log2(high)));
  while (step * std::floor(high / step) < low) step /= 2;
  return step * std::floor(high / step);
}

/// A point on the outline of a triangle.
struct OutlinePoint {
  int vertex;
  double height;
  unsigned sides;  ///< a bit for each that it lies on
};

/// Cuts off the lowest corner again and again, which climbs the layers rung by rung.
void triangulate_outline(std::vector<OutlinePoint> outline, Mesh& mesh) {
  for (int count = length_of(outline); count >= 3; --count) {
    const auto at = [&](int k) -> const OutlinePoint& { return outline[(k + count) % count]; };
    const auto chord = [&](int k) {
      return (mesh.born.vertices[at(k - 1).vertex] - mesh.born.vertices[at(k + 1).vertex]).norm();
    };
    int ear = -1;
    for (int k = 0; k < count; ++k) {
      if (count > 3 && (at(k - 1).sides & at(k + 1).sides) != 0) continue;
      if (ear < 0 || at(k).height < at(ear).height ||
          (at(k).height == at(ear).height && chord(k) < (1 - 1e-6) * chord(ear)))
        ear = k;
    }
    mesh.triangles.push_back({at(ear - 1).vertex, at(ear).vertex, at(ear + 1).vertex});
    outline.erase(outline.begin() + ear);
  }
}

/// Cuts each side that leaves a wall with layers. All cuts are at round heights, so those of neighbours line up.
class LayerSlicer {
 public:
  LayerSlicer(const Domain& domain, const SizeField& thicknesses, double unit_length, const Mesh& mesh)
      : thicknesses_(thicknesses),
        unit_(unit_length),
        old_(mesh),
        walls_(walls_of_vertices(domain, mesh)),
        originals_(original_vertices(mesh)),
        has_layers_(mesh.edges.size(), false),
        heights_(originals_.size(), infinity),
        lowest_cuts_(originals_.size(), 0),
        new_{.lattice = mesh.lattice} {
    for (int k = 0; k < length_of(walls_); ++k) is_wall_.push_back(walls_[k] == k);
    for (const Triangle& triangle : mesh.triangles) {
      for (int k = 0; k < 3; ++k) examine_edge(triangle, k);
    }
    for (const Triangle& triangle : mesh.triangles) measure_heights(triangle);
  }

  [[nodiscard]] bool has_work() const { return std::ranges::count(has_layers_, true) > 0; }

  Mesh sliced() && {
    cut_boundary();
    for (int k = length_of(old_.edges); k < length_of(old_.born.vertices); ++k) {
      renamed_.push_back(length_of(new_.born.vertices));
      new_.born.vertices.push_back(old_.born.vertices[k]);
    }
    for (const Triangle& triangle : old_.triangles) slice(triangle);
    return std::move(new_);
  }

 private:
  [[nodiscard]] double height(int vertex) const { return heights_[originals_[vertex]]; }
  [[nodiscard]] Segment side(int from, int to) const { return {old_.born.vertices[from], old_.born.vertices[to]}; }

  /// Thin cells at one end only are those of a neighbour, whose layers should run into this edge.
  [[nodiscard]] bool asks_for_layers(const WallEdge& wall, double height, double top) const {
    const auto over = [&](const Vec2& foot) { return thicknesses_(foot + height * perp(wall.tangent())); };
    return over(wall.middle) < thin_share * top &&
           std::abs(over(wall.chord.from) - over(wall.chord.to)) < 0.4 * thicknesses_.growth() * wall.chord.length();
  }

  void examine_edge(const Triangle& triangle, int k) {
    const int edge = old_.edge_of(triangle, k);
    if (edge < 0 || !is_wall_[edge]) return;
    const WallEdge wall(old_, old_.born, edge);
    const double top = wall.height(old_.born.vertices[triangle[(k + 2) % 3]]);
    if (!asks_for_layers(wall, 0, top) && !asks_for_layers(wall, top / 3, top)) return;
    has_layers_[edge] = true;
    for (const int end : {edge, old_.edges[edge].next}) {
      heights_[originals_[end]] = 0;
      lowest_cuts_[originals_[end]] = std::max(lowest_cuts_[originals_[end]], std::abs(wall.sag()) / most_layer_sag);
      if (!has_layers_[walls_[end]]) walls_[end] = edge;
    }
  }

  [[nodiscard]] int wall_at(int vertex) const { return height(vertex) == 0 ? walls_[vertex] : no_wall; }

  void measure_heights(const Triangle& triangle) {
    for (const int foot : triangle) {
      if (wall_at(foot) == no_wall) continue;
      const Segment wall = side(walls_[foot], old_.edges[walls_[foot]].next);
      for (const int vertex : triangle) {
        const double distance = wall.distance(old_.born.vertices[vertex]);
        double& least = heights_[originals_[vertex]];
        least = std::min(least, distance > 1e-6 * wall.length() ? distance : side(foot, vertex).length());
      }
    }
  }

  /// Between two heights of a line that rises from a wall up to `top`.
  void add_cuts(const Segment& rise, double top, double lowest, const Range& part, std::vector<Cut>& cuts) const {
    const double width = part.width();
    if (width < least_share * top || width < thicknesses_(rise.at((part.low + part.high) / 2 / top))) return;
    const double level =
        unit_ * roundest_between((part.low + 0.26 * width) / unit_, (part.high - 0.26 * width) / unit_);
    if (level < lowest) return;
    add_cuts(rise, top, lowest, {part.low, level}, cuts);
    cuts.push_back({level / top, level});
    add_cuts(rise, top, lowest, {level, part.high}, cuts);
  }

  static std::vector<Cut> reversed(std::vector<Cut> cuts) {
    std::ranges::reverse(cuts);
    for (Cut& cut : cuts) cut.share = 1 - cut.share;
    return cuts;
  }

  [[nodiscard]] std::vector<Cut> cuts_from(int foot, const Vec2& end, double top) const {
    std::vector<Cut> cuts;
    add_cuts({old_.born.vertices[foot], end}, top, lowest_cuts_[originals_[foot]], {0, top}, cuts);
    return cuts;
  }

  [[nodiscard]] std::vector<Cut> cuts_between(int from, int to) const {
    if (height(from) > 0 && height(to) > 0) return {};
    const Segment line = side(from, to);
    if (height(to) > 0) return cuts_from(from, line.to, std::min(height(to), line.length()));
    if (height(from) > 0) return reversed(cuts_between(to, from));
    // It crosses a corner or a gap.
    const double top = line.length() / 2;
    std::vector<Cut> cuts = cuts_from(from, line.at(0.5), top);
    for (Cut& cut : cuts) cut.share /= 2;
    cuts.push_back({0.5, top});
    for (const Cut& cut : reversed(cuts_from(to, line.at(0.5), top))) cuts.push_back({(1 + cut.share) / 2, cut.height});
    return cuts;
  }

  /// Layers run on through a seam, and into a side that meets their wall at a corner.
  [[nodiscard]] bool is_crossed(int k) const {
    if (old_.is_seam(k)) return true;
    if (has_layers_[k] || old_.edges[k].body >= 0) return false;
    const Vec2 tangent = WallEdge(old_, old_.born, k).tangent();
    return std::ranges::any_of(std::array{k, old_.edges[k].next}, [&](int end) {
      return wall_at(end) != no_wall && std::abs(tangent.dot(WallEdge(old_, old_.born, walls_[end]).tangent())) < 0.85;
    });
  }

  void cut_edge(int k, std::vector<Cut> cuts) {
    const WallEdge edge(old_, old_.born, k);
    const auto at = [&](double u) { return on_edge(u, edge.chord.from, edge.middle, edge.chord.to); };
    renamed_.push_back(length_of(new_.edges));
    for (int part = 0; part <= length_of(cuts); ++part) {
      const double from = part == 0 ? 0 : cuts[part - 1].share;
      if (part > 0) cuts[part - 1].vertex = length_of(new_.edges);
      new_.born.vertices.push_back(at(from));
      new_.born.middles.push_back(cuts.empty() ? edge.middle
                                               : at((from + (part < length_of(cuts) ? cuts[part].share : 1)) / 2));
      new_.edges.push_back(old_.edges[k]);
      if (part > 0) new_.edges.back().start = {};
      if (!old_.shifts.empty()) new_.shifts.push_back(old_.shifts[k]);
    }
    cuts_[{k, old_.edges[k].next}] = std::move(cuts);
  }

  void cut_boundary() {
    const auto cuts_of = [&](int k) -> const std::vector<Cut>& { return cuts_.at({k, old_.edges[k].next}); };
    for (int k = 0; k < length_of(old_.edges); ++k) {
      if (old_.is_seam(k) && old_.twins[k] < k) {
        cut_edge(k, reversed(cuts_of(old_.twins[k])));
      } else {
        cut_edge(k, is_crossed(k) ? cuts_between(k, old_.edges[k].next) : std::vector<Cut>());
      }
    }
    for (int k = 0; k < length_of(old_.edges); ++k) {
      const int last = length_of(cuts_of(k));
      for (int part = 0; part <= last; ++part) {
        new_.edges[renamed_[k] + part].next = part < last ? renamed_[k] + part + 1 : renamed_[old_.edges[k].next];
        if (!old_.twins.empty()) new_.twins.push_back(old_.is_seam(k) ? renamed_[old_.twins[k]] + last - part : -1);
      }
    }
  }

  std::vector<Cut> vertices_between(int from, int to) {
    if (const auto known = cuts_.find({from, to}); known != cuts_.end()) return known->second;
    std::vector<Cut> cuts = cuts_between(from, to);
    for (Cut& cut : cuts) {
      cut.vertex = length_of(new_.born.vertices);
      new_.born.vertices.push_back(side(from, to).at(cut.share));
    }
    if (!cuts.empty()) cuts_[{to, from}] = reversed(cuts);
    return cuts;
  }

  void slice(const Triangle& triangle) {
    std::vector<OutlinePoint> outline;
    int wall = no_wall;
    for (int k = 0; k < 3; ++k) {
      const int vertex = triangle[k];
      outline.push_back({renamed_[vertex], height(vertex), (1U << k) | (1U << ((k + 2) % 3))});
      for (const Cut& cut : vertices_between(vertex, triangle[(k + 1) % 3]))
        outline.push_back({cut.vertex, cut.height, 1U << k});
      if (wall == no_wall) wall = wall_at(vertex);
      if (old_.edge_of(triangle, k) >= 0 && is_wall_[vertex] && !is_crossed(vertex)) wall = vertex;
    }
    const bool is_cut = outline.size() > 3 && wall != no_wall;
    triangulate_outline(std::move(outline), new_);
    new_.slices.resize(new_.triangles.size(), is_cut ? renamed_[wall] : no_wall);
  }

  const SizeField& thicknesses_;
  double unit_;
  const Mesh& old_;
  std::vector<int> walls_;
  std::vector<int> originals_;
  std::vector<bool> is_wall_;  ///< of each edge, like the next
  std::vector<bool> has_layers_;
  std::vector<double> heights_;  ///< of the original vertices on and next to those edges, like the next
  std::vector<double> lowest_cuts_;
  Mesh new_;
  std::vector<int> renamed_;
  std::map<std::pair<int, int>, std::vector<Cut>> cuts_;  ///< along a side from one old vertex to another
};

}  // namespace

void slice_into_layers(const Domain& domain, const SizeField& thicknesses, double unit_length, Mesh& mesh) {
  if (LayerSlicer slicer(domain, thicknesses, unit_length, mesh); slicer.has_work()) mesh = std::move(slicer).sliced();
}

}  // namespace rodfsi
