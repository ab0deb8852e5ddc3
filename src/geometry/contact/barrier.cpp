#include "geometry/contact/barrier.h"

#include <map>
#include <utility>

namespace rodfsi {

Barrier::Barrier(const Surfaces& surfaces, const ContactSettings& settings, const Vector& q)
    : surfaces_(&surfaces), settings_(settings), q_(q) {
  if (!settings.enabled) return;
  const Surfaces::Points points = surfaces.positions(q);
  for (const Surfaces::Pair& pair : surfaces.pairs_within(points, settings.gap)) {
    const int k = pair.segment;
    const Surfaces::Vertex& corner = surfaces.vertices()[k];
    const Vec2 point = points[pair.vertex] - pair.shift;
    const double weight = surfaces.vertices()[pair.vertex].weight;
    const Segment line = surfaces.segment(points, k);
    const double foot = line.foot(point);
    if (foot > 0 && foot < 1) {
      const double length = line.length();
      const Vec2 tangent = (line.to - line.from) / length;
      const Vec2 normal = std::copysign(1.0, cross(tangent, point - line.from)) * perp(tangent);
      terms_.push_back({{pair.vertex, k, corner.next},
                        {1, foot - 1, -foot},
                        {0, -1 / length, 1 / length},
                        normal,
                        tangent,
                        pair.distance,
                        weight});
    }
    // The sum over segments less the sum over their joints counts each stretch of surface once, so that sliding
    // meets no bumps. A joint is left with +1 in the wedge outside a bend and -1 in the overlap inside one.
    const Vec2& lap = surfaces.vertices()[corner.previous].lap;
    const bool past_previous =
        (corner.previous == k && lap.isZero(0)) || Segment{points[corner.previous] - lap, points[k]}.foot(point) >= 1;
    const int count = (past_previous ? 1 : 0) + (foot <= 0 ? 1 : 0) - 1;
    const double distance = (point - points[k]).norm();
    if (count != 0 && distance < settings.gap) {
      const Vec2 normal = (point - points[k]) / distance;
      terms_.push_back({{pair.vertex, k, k}, {1, -1, 0}, {0, 0, 0}, normal, perp(normal), distance, count * weight});
    }
  }
}

Barrier::Derivatives Barrier::potential(const Term& term) const {
  const Vec3 values = term.weight * settings_.potential(term.distance);
  return {values[0], values[1], values[2]};
}

double Barrier::energy() const {
  double sum = 0;
  for (const Term& term : terms_) sum += potential(term).value;
  return sum;
}

void Barrier::add_gradient(Vector& gradient) const {
  for (const Term& term : terms_) {
    const Vec2 push = potential(term).first * term.normal;
    for (int a = 0; a < 3; ++a) {
      if (!moves(term.vertices[a])) continue;
      const WetPoint& point = surfaces_->wet_point(term.vertices[a]);
      gradient.segment<8>(point.first_coordinate()) += point.induced_velocity(q_).transpose() * (term.shares[a] * push);
    }
  }
}

void Barrier::visit_wall_forces(const std::function<void(int, const Vec2&, const Vec2&)>& visit) const {
  for (const Term& term : terms_) {
    for (int a = 0; a < 3; ++a) {
      const int vertex = term.vertices[a];
      if (moves(vertex)) continue;
      visit(surfaces_->vertices()[vertex].boundary, surfaces_->wall_point(vertex),
            -term.shares[a] * potential(term).first * term.normal);
    }
  }
}

/// Second derivative of a term with respect to the positions of its vertices a and b.
Mat2 Barrier::point_hessian(const Term& term, int a, int b, Part part) const {
  const Derivatives barrier = potential(term);
  const Vec2& n = term.normal;
  const Vec2& t = term.tangent;
  Mat2 pressing = barrier.second * term.shares[a] * term.shares[b] * n * n.transpose();
  if (part == Part::semidefinite) return pressing;
  if (!term.to_line()) {
    return pressing + barrier.first * term.shares[a] * term.shares[b] / term.distance * t * t.transpose();
  }
  return pressing - barrier.first * (term.tilts[a] * term.shares[b] * n * t.transpose() +
                                     term.shares[a] * term.tilts[b] * t * n.transpose() +
                                     term.distance * term.tilts[a] * term.tilts[b] * n * n.transpose());
}

void Barrier::add_hessian(Part part, BlockMatrix& hessian) const {
  std::map<std::pair<int, int>, ElementMatrix> blocks;
  const auto block = [&](const WetPoint& a, const WetPoint& b) -> ElementMatrix& {
    return blocks.try_emplace({a.first_coordinate(), b.first_coordinate()}, ElementMatrix::Zero()).first->second;
  };
  for (const Term& term : terms_) {
    if (part == Part::semidefinite && term.weight < 0) continue;
    for (int a = 0; a < 3; ++a) {
      if (!moves(term.vertices[a])) continue;
      const WetPoint& left = surfaces_->wet_point(term.vertices[a]);
      const ElementRows left_rows = left.induced_velocity(q_);
      if (part == Part::whole) {
        block(left, left) += left.hessian(q_, potential(term).first * term.shares[a] * term.normal);
      }
      for (int b = 0; b < 3; ++b) {
        if (!moves(term.vertices[b])) continue;
        const WetPoint& right = surfaces_->wet_point(term.vertices[b]);
        const ElementRows pushed = point_hessian(term, a, b, part) * right.induced_velocity(q_);
        block(left, right) += left_rows.transpose().lazyProduct(pushed);
      }
    }
  }
  for (const auto& [place, values] : blocks) hessian.push_back({place.first, place.second, values});
}

}  // namespace rodfsi
