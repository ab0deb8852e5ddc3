#pragma once

#include <deque>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "geometry/plane/box_tree.h"
#include "geometry/scene.h"

namespace rodfsi {

/// All outlines and walls as fine polygons of material points, for distances between bodies. They do not depend on
/// the fluid's mesh. Segment k runs from vertex k to its `next`. In a periodic domain each has images.
class Surfaces {
 public:
  using Points = std::vector<Vec2>;

  struct Vertex {
    int body = -1;  ///< or -1 on a wall
    int boundary = -1;
    double s = 0;
    double half_width = 0;
    double weight = 0;  ///< the length of outline that it stands for
    int previous = 0;   ///< these are the vertex itself at the ends of a cut outline
    int next = 0;
    Vec2 lap = Vec2::Zero();  ///< the segment ends on the image of `next` at this shift
  };

  struct Pair {
    int vertex;
    int segment;
    double distance;
    Vec2 shift = Vec2::Zero();  ///< to the image of the segment
  };

  /// The polygons keep within about a fiftieth of `gap` of the true outlines.
  Surfaces(const Scene& scene, double gap);

  [[nodiscard]] const std::vector<Vertex>& vertices() const { return vertices_; }
  [[nodiscard]] const WetPoint& wet_point(int vertex) const { return wet_points_[vertex]; }
  [[nodiscard]] const Vec2& wall_point(int vertex) const { return initial_[vertex]; }
  [[nodiscard]] Points positions(const Vector& q) const;
  [[nodiscard]] Segment segment(const Points& points, int k) const {
    return {points[k], points[vertices_[k].next] + vertices_[k].lap};
  }

  /// Notes how far apart all pairs are here. Queries about places close by are then answered without a search.
  void note_clearance(const Points& points) const;

  /// The pairs of solid bodies that are closer than `radius` and are no neighbours along the boundary.
  [[nodiscard]] std::vector<Pair> pairs_within(const Points& points, double radius) const;
  [[nodiscard]] std::optional<Pair> closest(const Points& points) const;
  [[nodiscard]] std::optional<Pair> near_open_side(const Points& points, double radius) const;

  enum class Sides { solid, solid_and_open };

  /// A pair that all but touches while the points move straight from one place to the other. It may close to a
  /// quarter of its distance or of the gap, whichever is less.
  [[nodiscard]] std::optional<Pair> obstruction(const Points& from, Points to, Sides sides) const;

  /// Segments that cross, at least one of them on a body; at most a hundred pairs.
  [[nodiscard]] std::vector<Pair> overlaps(const Points& points) const;

  /// "rod 'a' and boundary 'top'", or "rod 'a' and itself".
  [[nodiscard]] std::string title(const Pair& pair) const;

  /// Where the pair lies on the first body in its title.
  [[nodiscard]] double arc_length(const Pair& pair) const;

 private:
  void add_strand(int body, Strand strand);
  void add_wall(const Loop& loop, int from, int end);
  void link(int first, bool closed, const Vec2& lap = Vec2::Zero());

  [[nodiscard]] bool is_surely_clear(const Points& points, double radius) const;
  [[nodiscard]] bool is_open(int segment) const;
  [[nodiscard]] double reach(int i, int j, const Vec2& shift) const;
  [[nodiscard]] double reach_from(const Root& root, int i, int j, const Vec2& shift) const;
  [[nodiscard]] bool may_count(int node_a, int node_b, double squared_distance, bool is_image) const;

  template <class Visit>
  void visit_within(const Points& from, const Points& to, const double& radius, const Visit& visit) const;

  const Scene* scene_;
  double gap_;
  std::vector<Vertex> vertices_;
  std::vector<WetPoint> wet_points_;  ///< of the bodies' vertices, which come first
  Points initial_;
  mutable std::deque<std::pair<Vector, Points>> recent_;  ///< a step asks for the same few places a dozen times
  mutable Points noted_;
  mutable double clearance_ = 0;
  BoxTree material_;  ///< over (body, s), to pass over neighbours in bulk
};

}  // namespace rodfsi
