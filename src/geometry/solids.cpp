#include "geometry/solids.h"

namespace rodfsi {

Solids::Solids(const Scene& scene) : scene_(&scene) {
  for (const MovingOutline& outline : scene.outlines) {
    std::vector<std::vector<Vec2>>& polygons = polygons_.emplace_back();
    Box& box = boxes_.emplace_back();
    for (const Strand strand : strands_of(outline.pieces)) {
      if (polygons.empty() || outline.is_ring) polygons.emplace_back();
      for (const OutlinePiece& piece : strand) {
        for (const double fraction : piece.fractions(piece.is_flank ? 256 : 1 + round_up(32 * piece.turning)))
          box.include(polygons.back().emplace_back(outline.wet_point(piece.at(fraction)).position(scene.initial)));
      }
    }
  }
  tree_ = BoxTree(length_of(boxes_), [&](int body) { return boxes_[body]; });
}

int Solids::body_at(const Vec2& point) const {
  int found = -1;
  tree_.visit_near(
      point, [&](int node) { return tree_.box(node).distance(point) == 0; },
      [&](int body) {
        const auto holds = [&](const std::vector<Vec2>& polygon) { return encloses(polygon, point); };
        if (std::count_if(polygons_[body].begin(), polygons_[body].end(), holds) == 1) found = body;
      });
  return found;
}

std::string Solids::whereabouts(const Vec2& point) const {
  std::string shut_out = whereabouts_in(scene_->domain, point);
  if (!shut_out.empty() || boxes_.empty()) return shut_out;
  for (const Vec2& shift : scene_->domain.lattice.shifts({point, point}, tree_.box(0))) {
    if (const int body = body_at(point + shift); body >= 0) return "inside " + scene_->title(body, -1);
  }
  return {};
}

std::string whereabouts(const Domain& domain, int loop) {
  return loop == 0 ? "outside the domain" : "inside " + domain.boundaries[domain.loops[loop].boundary_of(0)].title();
}

std::string whereabouts_in(const Domain& domain, const Vec2& point) {
  const int loop = domain.loop_that_excludes(point);
  if (loop < 0) return {};
  const double size = loop == 0 && !domain.is_bounded() ? domain.scene_size : domain.loops[loop].length();
  return domain.footing(loop, point).distance < 1e-6 * size ? "" : whereabouts(domain, loop);
}

}  // namespace rodfsi
