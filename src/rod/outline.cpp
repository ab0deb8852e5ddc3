#include "rod/outline.h"

#include <algorithm>

namespace rodfsi {
namespace {

MaterialPoint on_flank(const Function& thickness, double length, int flank, double x) {
  const double s = std::clamp(x, 0.0, length);
  return {s, x - s, (flank == left_flank ? 0.5 : -0.5) * thickness(s)};
}

/// Builds the pieces around one end. Points are given as at s = L, (outward, to the left), and turned for s = 0.
class Cap {
 public:
  Cap(const RodSettings& rod, int end)
      : rod_(rod),
        tip_(rod.ends[end]),
        s_(end * rod.length),
        outward_(end == rod_end ? 1 : -1),
        half_(rod.thickness(s_) / 2) {}

  /// Where the flanks meet the cap, along the rod. They run on to a head whose straight part is narrower than they are.
  [[nodiscard]] double flank_limit() const {
    if (tip_.shape == EndShape::head) return s_ + outward_ * tip_.diameter / 2 * (1 - std::cos(meeting_angle()));
    return tip_.shape == EndShape::round ? s_ - outward_ * half_ : s_;
  }

  void append_to(Outline& outline) const {
    switch (tip_.shape) {
      case EndShape::flat:
        outline.push_back(line({0, half_}, {0, -half_}));
        outline.back().starts_at_corner = true;
        break;
      case EndShape::round:
        outline.push_back(round_end());
        break;
      case EndShape::head:
        append_head(outline);
        break;
    }
  }

 private:
  /// How much of a head's arcs the flanks cover.
  [[nodiscard]] double meeting_angle() const {
    return std::asin(std::max(2 * half_ - tip_.height, 0.0) / tip_.diameter);
  }

  template <class Curve>
  [[nodiscard]] OutlinePiece piece(Curve curve, double length, double turning) const {
    const bool rigid = tip_.shape == EndShape::head && tip_.rigid;
    return {[curve, s = s_, outward = outward_, rigid](double u) {
              const Vec2 point = outward * curve(u);
              return MaterialPoint{s, point.x(), point.y(), rigid};
            },
            length, turning};
  }

  [[nodiscard]] OutlinePiece line(const Vec2& from, const Vec2& to) const {
    return piece([from, to](double u) -> Vec2 { return from + u * (to - from); }, (to - from).norm(), 0);
  }

  [[nodiscard]] OutlinePiece arc(const Vec2& center, double radius, double from, double to) const {
    return piece([=](double u) -> Vec2 { return center + radius * direction(from + u * (to - from)); },
                 radius*(from - to), from - to);
  }

  [[nodiscard]] OutlinePiece round_end() const {
    return {[thickness = rod_.thickness, length = rod_.length, neck = flank_limit(), half = half_,
             outward = outward_](double u) {
              const double s = std::clamp(neck + outward * half * std::sin(pi * u), 0.0, length);
              return MaterialPoint{s, 0, outward * thickness(s) / 2 * std::cos(pi * u)};
            },
            pi * half_, pi};
  }

  void append_head(Outline& outline) const {
    const double radius = tip_.diameter / 2;
    const double straight = tip_.height / 2;
    const double shoulder = std::max(half_, straight);
    const Outline pieces{line({0, half_}, {0, shoulder}), arc({radius, straight}, radius, pi - meeting_angle(), 0),
                         line({2 * radius, straight}, {2 * radius, -straight}),
                         arc({radius, -straight}, radius, 0, meeting_angle() - pi), line({0, -shoulder}, {0, -half_})};
    // A piece too short to matter would only force tiny cells; its neighbours close the gap.
    for (const OutlinePiece& part : pieces) {
      if (part.length > 0.02 * half_) outline.push_back(part);
    }
  }

  const RodSettings& rod_;
  const EndSettings& tip_;
  double s_;
  double outward_;
  double half_;
};

}  // namespace

MaterialPoint flank_point(const RodSettings& rod, int flank, double x) {
  return on_flank(rod.thickness, rod.length, flank, x);
}

Outline make_outline(const RodSettings& rod, const std::optional<WallCut>& cut) {
  const auto is_cut = [&](int end) { return cut && cut->end == end; };
  const auto limit = [&](int end, int flank) { return is_cut(end) ? cut->x[flank] : Cap(rod, end).flank_limit(); };

  const auto has_rigid_head = [&](int end) { return rod.ends[end].shape == EndShape::head && rod.ends[end].rigid; };
  const std::array<bool, 2> rigid{has_rigid_head(rod_start), has_rigid_head(rod_end)};

  Outline outline;
  const int first = is_cut(rod_end) ? rod_end : rod_start;
  for (const int from : {first, 1 - first}) {
    const int to = 1 - from;
    const int flank = from == rod_start ? left_flank : right_flank;
    const double x0 = limit(from, flank);
    const double x1 = limit(to, flank);
    const auto at = [thickness = rod.thickness, length = rod.length, rigid, flank, x0, x1](double u) {
      MaterialPoint point = on_flank(thickness, length, flank, x0 + u * (x1 - x0));
      point.rigid = point.along != 0 && rigid[point.along > 0 ? rod_end : rod_start];
      return point;
    };
    outline.push_back({.at = at,
                       .length = std::abs(x1 - x0),
                       .is_flank = true,
                       .starts_at_corner = !is_cut(from) && rod.ends[from].shape == EndShape::flat,
                       .starts_on_rigid_head = rigid[from]});
    if (!is_cut(to)) Cap(rod, to).append_to(outline);
  }
  return outline;
}

}  // namespace rodfsi
