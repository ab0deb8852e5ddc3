#include "body/rod/shape/outline.h"

#include <algorithm>

namespace rodfsi {
namespace {

/// A piece shorter than this share of the half thickness would only force tiny cells; its neighbours close the gap.
constexpr double least_piece = 0.02;

double side_of(int flank) {
  return flank == left_flank ? 0.5 : -0.5;
}

/// The share of its thickness that necks of these lengths leave a rod at s.
double neck_share(const std::array<double, 2>& necks, double length, double s) {
  constexpr double narrowest = 0.1;
  double share = 1;
  for (const int end : both_ends) {
    if (necks[end] == 0) continue;
    const double u = std::min(std::abs(s - end * length) / necks[end], 1.0);
    share *= std::lerp(narrowest, 1.0, u * u * (3 - 2 * u));
  }
  return share;
}

std::array<double, 2> necks_of(const RodSettings& rod) {
  return {neck_length(rod, rod_start), neck_length(rod, rod_end)};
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
  [[nodiscard]] OutlinePiece piece(const Curve& curve, double length, double turning) const {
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
    for (const OutlinePiece& part : pieces) {
      if (part.length > least_piece * half_) outline.emplace_back(part).is_of_head = true;
    }
  }

  const RodSettings& rod_;
  const EndSettings& tip_;
  double s_;
  double outward_;
  double half_;
};

/// Builds the pieces of one flank, with a face at each step in thickness.
class Flank {
 public:
  Flank(const RodSettings& rod, int flank) : rod_(rod), flank_(flank), beside_(1e-9 * rod.length) {
    for (const int end : both_ends) rigid_[end] = rod.ends[end].shape == EndShape::head && rod.ends[end].rigid;
  }

  void append_to(Outline& outline, double from, double to, bool starts_at_corner) const {
    const std::size_t first = outline.size();
    const double onward = to > from ? beside_ : -beside_;
    std::vector<double> steps = rod_.thickness_steps;
    if (to < from) std::reverse(steps.begin(), steps.end());
    double start = from;
    for (const double s : steps) {
      const double before = side_of(flank_) * rod_.thickness(s - onward);
      const double after = side_of(flank_) * rod_.thickness(s + onward);
      const double least = least_piece * std::max(std::abs(before), std::abs(after));
      if ((s - start) * (to - s) <= 0 ||
          std::min({std::abs(after - before), std::abs(s - start), std::abs(to - s)}) < least)
        continue;
      outline.push_back(along(start, s - onward, starts_at_corner));
      starts_at_corner = std::abs(after) > std::abs(before);
      outline.push_back({.at =
                             [=](double u) {
                               return MaterialPoint{s, 0, std::lerp(before, after, u)};
                             },
                         .length = std::abs(after - before),
                         .starts_at_corner = !starts_at_corner});
      start = s + onward;
    }
    outline.push_back(along(start, to, starts_at_corner));
    outline[first].starts_on_rigid_head = rigid_[to > from ? rod_start : rod_end];
  }

 private:
  [[nodiscard]] OutlinePiece along(double from, double to, bool starts_at_corner) const {
    const auto at = [thickness = rod_.thickness, length = rod_.length, rigid = rigid_, side = side_of(flank_),
                     necks = necks_of(rod_), from, to](double u) {
      const double x = from + u * (to - from);
      const double s = std::clamp(x, 0.0, length);
      return MaterialPoint{s, x - s, side * thickness(s) * neck_share(necks, length, s),
                           x != s && rigid[x > s ? rod_end : rod_start]};
    };
    OutlinePiece piece{.at = at, .length = std::abs(to - from), .is_flank = true, .starts_at_corner = starts_at_corner};
    const std::vector<double>& nodes = rod_.fitted_nodes;
    for (int k = 1; k + 1 < length_of(nodes); ++k) {
      const bool is_fine =
          std::min(nodes[k] - nodes[k - 1], nodes[k + 1] - nodes[k]) < 0.7 * rod_.length / rod_.elements;
      const double u = (nodes[k] - from) / (to - from);
      if (is_fine && std::min(u, 1 - u) * piece.length > 1e3 * beside_) piece.fine.push_back(u);
    }
    std::sort(piece.fine.begin(), piece.fine.end());
    return piece;
  }

  const RodSettings& rod_;
  int flank_;
  double beside_;  ///< how far from a step its two thicknesses are taken
  std::array<bool, 2> rigid_{};
};

}  // namespace

double neck_length(const RodSettings& rod, int end) {
  return rod.ends[end].has_neck ? std::min(3 * rod.thickness(end * rod.length), rod.length / 4) : 0;
}

double half_width(const RodSettings& rod, double s) {
  double share = neck_share(necks_of(rod), rod.length, s);
  for (const int end : both_ends) {
    if (rod.ends[end].shape != EndShape::round || rod.ends[end].has_neck) continue;
    const double depth = std::abs(s - end * rod.length) / (rod.thickness(end * rod.length) / 2);
    if (depth < 1) share = std::sqrt(depth * (2 - depth));
  }
  return share * rod.thickness(s) / 2;
}

EndArea end_area(const RodSettings& rod, int end) {
  const EndSettings& tip = rod.ends[end];
  const double half = rod.thickness(end * rod.length) / 2;
  if (tip.shape == EndShape::flat) return {};
  if (tip.shape == EndShape::round) return {(pi / 2 - 2) * square(half), -(10 - 3 * pi) / (12 - 3 * pi) * half};
  // A stadium, and the two fillets where flanks that are wider than its straight part run on to its arcs.
  const double radius = tip.diameter / 2;
  const double stadium = tip.diameter * tip.height + pi * square(radius);
  const double y = std::max(half - tip.height / 2, 0.0);
  const double under_arc = (y * std::sqrt(square(radius) - y * y) + square(radius) * std::asin(y / radius)) / 2;
  const double fillets = 2 * (radius * y - under_arc);
  const double fillets_moment = 2 * radius * (radius * y - under_arc) - y * y * y / 3;
  return {stadium + fillets, (stadium * radius + fillets_moment) / (stadium + fillets)};
}

MaterialPoint flank_point(const RodSettings& rod, int flank, double x) {
  const double s = std::clamp(x, 0.0, rod.length);
  return {s, x - s, side_of(flank) * rod.thickness(s) * neck_share(necks_of(rod), rod.length, s)};
}

Outline make_outline(const RodSettings& rod, const WallCuts& cuts) {
  const auto is_cut = [&](int end) { return rod.ring || cuts[end]; };
  const auto limit = [&](int end, int flank) {
    const std::optional<WallCut>& cut = cuts[end];
    return cut ? (*cut)[flank] : Cap(rod, end).flank_limit();
  };

  Outline outline;
  const int first = is_cut(rod_end) && !is_cut(rod_start) ? rod_end : rod_start;
  for (const int from : {first, 1 - first}) {
    const int to = 1 - from;
    const int flank = from == rod_start ? left_flank : right_flank;
    const std::size_t start = outline.size();
    Flank(rod, flank)
        .append_to(outline, limit(from, flank), limit(to, flank),
                   !is_cut(from) && rod.ends[from].shape == EndShape::flat);
    outline[start].starts_strand = is_cut(from);
    if (!is_cut(to)) Cap(rod, to).append_to(outline);
  }
  return outline;
}

}  // namespace rodfsi
