#include "mesh/sizing/boundary_nodes.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/errors.h"
#include "core/limits.h"
#include "mesh/sizing/boundary_pieces.h"

namespace rodfsi {
namespace {

constexpr double turn_per_body_edge = 0.65;
constexpr double turn_per_wall_edge = 0.35;
constexpr double turn_per_straight_edge = 0.1;
constexpr double sag_per_layer = 0.1;          // only the cells on the boundary are curved
constexpr double most_edges_for_layers = 100;  // in place of one
constexpr double bend_to_come = 4;             // radians over a rod's length
constexpr double corner_size_per_thickness = 0.15;
constexpr double root_size_per_thickness = 1;
constexpr int most_passes = 12;
/// With fewer, two edges could join the same two vertices.
constexpr double least_cells_in_period = 4;

/// A boundary edge while the nodes are being placed.
struct Chord {
  const BoundaryPiece* piece;
  int contour;
  double from;
  double to;
  Segment segment;
  Vec2 middle;
  double arc;  ///< along its contour, to its start
  Vec2 to_cell;

  [[nodiscard]] double curvature() const {
    return 2 * std::abs(angle_between(middle - segment.from, segment.to - middle)) / segment.length();
  }
};

/// Finds the sizes and the nodes together: gaps and bends are measured on the nodes so far, which are then spaced anew.
class NodePlacer {
 public:
  NodePlacer(const Scene& scene, const Loop& outer, const Vector& q, const MeshSettings& settings,
             const MeshNeeds& needs, const std::vector<SizeSource>& extra, const SizeField* thicknesses)
      : scene_(scene),
        q_(q),
        settings_(settings),
        needs_(needs),
        thicknesses_(thicknesses),
        contours_(fluid_contours(scene, outer)),
        fixed_sources_(fixed_size_sources(scene.domain, settings, needs)) {
    for (const MovingOutline& outline : scene.outlines) least_length_ = std::min(least_length_, outline.length);
    for (Contour& contour : contours_) spans_.push_back(line_up(contour, scene, q));
    for (SizeSource& source : fixed_sources_) source.size /= settings.refinement;
    fixed_sources_.insert(fixed_sources_.end(), extra.begin(), extra.end());
  }

  MeshedBoundary place() {
    divide([&](const BoundaryPiece& piece) { return first_guess(piece); });
    for (int pass = 1;; ++pass) {
      bool settled = pass > 1;
      SizeField sizes(sources(settled), grading(), scene_.domain.lattice);
      if (settled || pass == most_passes) return {mesh(), std::move(sizes), spans_};
      divide([&](const BoundaryPiece& piece) { return spaced_by(sizes, piece); });
    }
  }

 private:
  [[nodiscard]] Vec2 position(const BoundaryPiece& piece, double u) const { return piece.position(scene_, q_, u); }

  [[nodiscard]] Grading grading() const {
    const double longest = scene_.outlines.empty() || scene_.outlines.front().rim ? infinity : scene_.greatest_length();
    const double fastest = std::max(settings_.growth, std::min(6 * settings_.growth, 0.45));
    return {settings_.growth / settings_.refinement, fastest / settings_.refinement, longest / 10,
            std::min(settings_.far / settings_.refinement, scene_.domain.lattice.narrowest() / least_cells_in_period),
            scene_.domain.is_bounded()
                ? infinity
                : std::max(scene_.surroundings(q_).extent().norm() / 3, 3 * scene_.domain.screening)};
  }

  [[nodiscard]] double plain_size(const BoundaryPiece& piece) const {
    if (piece.body >= 0 && piece.outline == nullptr) {
      // `near` is for the smallest body. A rigid one that is larger has no finer detail to show.
      const MovingOutline& rigid = scene_.outlines[piece.body];
      return std::min(settings_.near * rigid.length / least_length_, rigid.spacing / (needs_.curved ? 1 : 8));
    }
    if (piece.body >= 0) return settings_.near;
    return scene_.domain.boundaries[piece.boundary].obstacle_center ? settings_.near : settings_.far;
  }

  static void require_affordable(double nodes) {
    if (nodes <= limits::triangles / 4.0) return;
    throw Failure(fmt::format("the mesh would have more than {} triangles", limits::triangles),
                  "raise 'mesh.near' or 'mesh.far'");
  }

  [[nodiscard]] std::vector<double> first_guess(const BoundaryPiece& piece) const {
    const double length = piece.length();
    require_affordable(length * settings_.refinement / plain_size(piece) + length_of(chords_));
    const int edges = std::max(4, round_up(length / plain_size(piece)));
    std::vector<double> fractions;
    for (int k = 0; k <= edges; ++k) fractions.push_back(static_cast<double>(k) / edges);
    return fractions;
  }

  /// Fractions of the piece that give every edge the same number of local sizes, at most one.
  [[nodiscard]] std::vector<double> spaced_by(const SizeField& sizes, const BoundaryPiece& piece) const {
    std::vector<double> fractions{0};
    std::vector<double> counts{0};
    const auto measure = [&](const auto& self, double to, const Segment& part, int depth) -> void {
      const double middle = (fractions.back() + to) / 2;
      const Vec2 point = position(piece, middle);
      const double count = ((point - part.from).norm() + (part.to - point).norm()) / sizes(point);
      if (depth < 2 || (count > 0.5 && depth < 40)) {
        self(self, middle, {part.from, point}, depth + 1);
        self(self, to, {point, part.to}, depth + 1);
      } else {
        fractions.push_back(to);
        counts.push_back(counts.back() + count);
        require_affordable(counts.back() + length_of(chords_));
      }
    };
    measure(measure, 1, {position(piece, 0), position(piece, 1)}, 0);

    const int edges = std::max(1, round_up(counts.back() - 0.1));
    std::vector<double> nodes{0};
    for (int k = 1, at = 1; k < edges; ++k) {
      const double count = counts.back() * k / edges;
      while (counts[at] < count) ++at;
      nodes.push_back(
          std::lerp(fractions[at - 1], fractions[at], (count - counts[at - 1]) / (counts[at] - counts[at - 1])));
    }
    nodes.push_back(1);
    keep_clear_of_root(piece, nodes);
    return nodes;
  }

  /// A root's corners stay on the wall while the body bends, so a node right beside one could dip into the wall.
  void keep_clear_of_root(const BoundaryPiece& piece, std::vector<double>& nodes) const {
    const auto clear = [&](const Root* root) {
      if (root == nullptr) return 0.0;
      const double of_clamp = 0.25 * scene_.outlines[piece.body].least_thickness / square(root->sine);
      return std::min((root->neck > 0 ? 2 * root->neck / 3 : of_clamp) / piece.length(), 0.2);
    };
    std::erase_if(
        nodes, [&](double u) { return (u > 0 && u < clear(piece.leaves)) || (u < 1 && u > 1 - clear(piece.returns)); });
  }

  template <class Fractions>
  void divide(const Fractions& fractions_of) {
    chords_.clear();
    perimeters_.assign(contours_.size(), 0);
    for (int c = 0; c < length_of(contours_); ++c) {
      for (const BoundaryPiece& piece : contours_[c]) {
        const std::vector<double> u = fractions_of(piece);
        for (int k = 0; k + 1 < length_of(u); ++k) {
          const Segment segment{position(piece, u[k]), position(piece, u[k + 1])};
          chords_.push_back({&piece, c, u[k], u[k + 1], segment, position(piece, (u[k] + u[k + 1]) / 2), perimeters_[c],
                             -scene_.domain.lattice.shift_of(segment.at(0.5))});
          perimeters_[c] += segment.length();
        }
      }
    }
  }

  /// The way along the boundary from the middle of a chord to a point on an image of another.
  [[nodiscard]] double way(const Chord& chord, const Chord& other, const Vec2& foot, const Vec2& shift) const {
    if (other.contour != chord.contour) return infinity;
    const double ahead = other.arc + (foot - other.segment.from).norm() - chord.arc - chord.segment.length() / 2;
    const Vec2& span = spans_[chord.contour];
    const double perimeter = perimeters_[chord.contour];
    if (span.isZero(0)) return shift.isZero(0) ? std::min(std::abs(ahead), perimeter - std::abs(ahead)) : infinity;
    return std::abs(ahead + shift.dot(span) / span.squaredNorm() * perimeter);
  }

  /// The distance across the fluid from the middle of a chord to another part of the boundary, up to `reach`.
  [[nodiscard]] double gap(const BoxTree& tree, const Chord& chord, double reach) const {
    const Lattice& lattice = scene_.domain.lattice;
    const Vec2 outward = perp(chord.segment.to - chord.segment.from).normalized();
    for (const Vec2& image : lattice.neighbours()) {
      const Vec2 point = chord.middle + chord.to_cell + image;
      tree.visit_near(
          point, [&](int node) { return tree.box(node).distance(point) < reach; },
          [&](int k) {
            const Chord& other = chords_[k];
            const Vec2 shift = lattice.nearest(other.to_cell - chord.to_cell - image);
            const Vec2 foot = other.segment.nearest(chord.middle - shift);
            const Vec2 across = foot + shift - chord.middle;
            if (across.norm() >= reach || outward.dot(across) < 0.3 * across.norm()) return;
            if (const double along = way(chord, other, foot, shift); along < infinity) {
              // The wedge at a root is the rod's to refine, because its nodes must keep clear of the corner.
              if (chord.piece->outline == nullptr && other.piece->outline != nullptr) return;
              if (across.norm() >= 0.5 * along || (&other == &chord && shift.isZero(0))) return;
            }
            reach = across.norm();
          });
    }
    return reach;
  }

  [[nodiscard]] double wanted_size(const BoxTree& tree, const Chord& chord) const {
    const BoundaryPiece& piece = *chord.piece;
    const double curvature = chord.curvature();
    // A short piece between long edges would leave slivers.
    double size = std::min(plain_size(piece), 3 * piece.length());
    if (piece.outline == nullptr) {
      // Three points miss the waves and bumps between them. On a plain arc they measure the bend better.
      const auto arc_at = [&](double u) { return std::lerp(piece.from_arc, piece.to_arc, u); };
      const double hidden = piece.loop->turning(arc_at(chord.from), arc_at(chord.to)) / chord.segment.length();
      size = std::min(
          size, (needs_.curved ? turn_per_wall_edge : turn_per_straight_edge) / std::max(curvature, hidden / 1.5));
      if (piece.body >= 0) return in_film(tree, chord, size, scene_.outlines[piece.body].least_thickness);
      const double cells_across = 3;
      const double width = gap(tree, chord, cells_across * size);
      return std::min(size, std::max(width / cells_across, narrowest_wall_size()));
    }
    const MovingOutline& moving = scene_.outlines[piece.body];
    const double s = piece.outline->at(chord.from).s;
    const double thickness = moving.thickness(s);
    if (piece.outline->is_flank)
      size = std::min(size, settings_.near * moving.fineness(s, piece.outline->at(chord.to).s));
    // A chord of the outer flank must not sag across the body.
    if (piece.outline->is_flank) size = std::min(size, std::sqrt(2 * thickness / curvature));
    const double bend = piece.outline->is_flank ? curvature : piece.outline->turning / piece.outline->length;
    size = std::min(size, std::max(turn_per_body_edge / bend, 0.1 * thickness));
    return in_film(tree, chord, size, thickness);
  }

  [[nodiscard]] double size_for_layers(const Chord& chord) const {
    if (thicknesses_ == nullptr) return infinity;
    const BoundaryPiece& piece = *chord.piece;
    const double curvature =
        chord.curvature() + (piece.outline != nullptr ? bend_to_come / scene_.outlines[piece.body].length : 0);
    return std::max(
        std::sqrt(8 * sag_per_layer * (*thicknesses_)(chord.middle) / curvature),
        std::min(plain_size(piece), turn_per_wall_edge / curvature) / (most_edges_for_layers * settings_.refinement));
  }

  /// In a film the flow varies over sqrt(gap * radius), not over the gap.
  [[nodiscard]] double in_film(const BoxTree& tree, const Chord& chord, double size, double thickness) const {
    const double film = gap(tree, chord, size / 1.5);
    return std::min(size, std::max({1.5 * film, 0.5 * std::sqrt(film * thickness), 0.01 * thickness}));
  }

  /// Walls that meet in a sharp wedge would ask for ever smaller cells. A body refines the wall that it comes close to.
  [[nodiscard]] double narrowest_wall_size() const { return std::min(settings_.near, settings_.far) / 8; }

  /// Clears `settled` if an edge is still clearly longer than it asks to be.
  [[nodiscard]] std::vector<SizeSource> sources(bool& settled) const {
    const BoxTree tree(length_of(chords_), [&](int k) {
      return Box(chords_[k].segment.from, chords_[k].segment.to).shifted(chords_[k].to_cell);
    });
    std::vector<SizeSource> found;
    for (const Chord& chord : chords_) {
      const double length = chord.segment.length();
      double size = std::min(wanted_size(tree, chord) / settings_.refinement, size_for_layers(chord));
      settled = settled && length < 1.5 * size;
      // A long chord measures a gap or a bend poorly, so it only gets a step closer.
      if (size < plain_size(*chord.piece) / settings_.refinement) size = std::max(size, length / 4);
      if (size < settings_.far / settings_.refinement) found.push_back({chord.segment, size});
      if (needs_.curved && chord.piece->body >= 0) add_corner_sources(chord, found);
    }
    found.insert(found.end(), fixed_sources_.begin(), fixed_sources_.end());
    return found;
  }

  void add_corner_sources(const Chord& chord, std::vector<SizeSource>& found) const {
    const BoundaryPiece& piece = *chord.piece;
    if (chord.from != 0) return;
    const bool at_root = piece.leaves != nullptr;
    const auto tangent = [&](double shift) { return piece.loop->tangent(piece.from_arc + shift * piece.length()); };
    const bool at_corner = piece.outline != nullptr ? piece.outline->starts_at_corner
                                                    : angle_between(tangent(-1e-6), tangent(1e-6)) < -20 * degree;
    if (!at_root && !at_corner) return;
    const double thickness =
        scene_.outlines[piece.body].thickness(piece.outline != nullptr ? piece.outline->at(0).s : 0);
    const double size = at_root ? std::max(root_size_per_thickness * thickness, settings_.near / 2)
                                : corner_size_per_thickness * thickness;
    found.push_back({{chord.segment.from, chord.segment.from}, size / settings_.refinement});
  }

  [[nodiscard]] Mesh mesh() const {
    Mesh result{.lattice = scene_.domain.lattice};
    int contour_start = 0;
    for (int k = 0; k < length_of(chords_); ++k) {
      const Chord& chord = chords_[k];
      const BoundaryPiece& piece = *chord.piece;
      const bool closes = k + 1 == length_of(chords_) || chords_[k + 1].contour != chord.contour;
      result.edges.push_back({closes ? contour_start : k + 1, piece.body, piece.boundary, piece.anchor(chord.from),
                              piece.anchor((chord.from + chord.to) / 2)});
      result.born.vertices.push_back(piece.node_position(scene_, q_, chord.from));
      result.born.middles.push_back(chord.middle);
      if (scene_.domain.is_periodic()) result.shifts.push_back(piece.shift);
      if (closes) contour_start = k + 1;
    }
    return result;
  }

  const Scene& scene_;
  const Vector& q_;
  const MeshSettings& settings_;
  const MeshNeeds& needs_;
  const SizeField* thicknesses_;
  std::vector<Contour> contours_;
  std::vector<Vec2> spans_;
  std::vector<SizeSource> fixed_sources_;
  double least_length_ = infinity;
  std::vector<Chord> chords_;
  std::vector<double> perimeters_;
};

}  // namespace

MeshedBoundary mesh_boundary(const Scene& scene, const Loop& outer, const Vector& q, const MeshSettings& settings,
                             const MeshNeeds& needs, const std::vector<SizeSource>& extra,
                             const SizeField* thicknesses) {
  return NodePlacer(scene, outer, q, settings, needs, extra, thicknesses).place();
}

}  // namespace rodfsi
