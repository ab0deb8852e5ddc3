#include "media/slender/blocks.h"
#include "core/cpu.h"

namespace rodfsi {
namespace {

template <int Modes>
using RingBlock = Eigen::Matrix<double, Modes, Modes>;

template <int Modes>
RingBlock<Modes> between_rings(const Ring& at, const Quad& targets, const Ring& from, const Quad& sources,
                               Flows flows) {
  const QuadFlows g = flows_between(targets, sources, flows);
  Eigen::Matrix<double, 9, 9> moments;  // the source's in rows
  for (int entry = 0; entry < 9; ++entry) {
    const Mat3 both = moments_around(moments_around(g[entry]).transpose());
    for (int k = 0; k < 9; ++k) moments(k % 3 * 3 + entry % 3, k / 3 * 3 + entry / 3) = both(k);
  }
  return at.modes_of<Modes>(from.modes_of<Modes>(moments).transpose());
}

/// For the 3 by 3 pairs of rings.
template <int Modes>
void find_ring_blocks(const std::array<Ring, 3>& at, const std::array<Ring, 3>& from, Flows flows,
                      MobilityBlock& block) {
  const bool has_wall = flows != Flows::free;
  const std::array targets{at[0].quad(has_wall), at[1].quad(has_wall), at[2].quad(has_wall)};
  for (Eigen::Index j = 0; j < 3; ++j) {
    const Quad sources = from[j].quad(has_wall);
#pragma GCC unroll 1
    for (Eigen::Index i = 0; i < 3; ++i)
      block.block<Modes, Modes>(Modes * i, Modes * j) +=
          between_rings<Modes>(at[i], targets[i], from[j], sources, flows);
  }
}

RODFSI_FOR_THIS_CPU void add_ring_blocks(const std::array<Ring, 3>& at, const std::array<Ring, 3>& from, Flows flows,
                                         MobilityBlock block) {
  if (block.rows() == 3L * ring_modes) return find_ring_blocks<ring_modes>(at, from, flows, block);
  find_ring_blocks<planar_ring_modes>(at, from, flows, block);
}

/// The velocity at four points, in the rows 4 component + point, for each mode of a ring.
RODFSI_FOR_THIS_CPU Eigen::Matrix<double, 12, ring_modes> at_points(const Quad& targets, const Ring& from,
                                                                    const Quad& sources, Flows flows) {
  const QuadFlows g = flows_between(targets, sources, flows);
  Eigen::Matrix<double, 9, 12> moments;
  for (int entry = 0; entry < 9; ++entry) {
    const Eigen::Matrix<double, 4, 3> each = moments_around(g[entry]);
    for (int k = 0; k < 3; ++k) moments.block<1, 4>(3 * k + entry % 3, entry / 3 * 4L) = each.col(k);
  }
  return from.modes_of<ring_modes>(moments).transpose();
}

Vec3 seen_from(Vec3 point, Flows flows) {
  if (flows == Flows::reflected) point.y() = -point.y();
  return point;
}

/// The smoothing makes a shorter one needless.
bool can_halve(const Piece& piece, double other_radius) {
  return piece.length() > 1.1 * (piece.whole->part->radius + other_radius);
}

void add_pieces(const Piece& a, const Piece& b, Flows flows, MobilityBlock& block) {
  const double reach = far_enough * (a.length() + b.length()) / 2 + std::abs(a.length() - b.length()) / 4;
  // Of two equal ones both are halved, or else the rule would tell a rod's start from its end.
  const bool halves_a = a.length() > 0.999 * b.length() && can_halve(a, b.whole->part->radius);
  const bool halves_b = b.length() > 0.999 * a.length() && can_halve(b, a.whole->part->radius);
  if ((halves_a || halves_b) && (a.center() - seen_from(b.center(), flows)).squaredNorm() < square(reach)) {
    for (int i = 0; i < (halves_a ? 2 : 1); ++i) {
      for (int j = 0; j < (halves_b ? 2 : 1); ++j)
        add_pieces(halves_a ? a.half(i) : a, halves_b ? b.half(j) : b, flows, block);
    }
    return;
  }
  if (a.share == 1 && b.share == 1) return add_ring_blocks(a.whole->rings, b.whole->rings, flows, block);

  std::array<Ring, 3> targets{};
  std::array<Ring, 3> sources{};
  Mat3 left;
  Mat3 right;
  for (int k = 0; k < 3; ++k) {
    Vec3 weights;
    std::tie(targets[k], weights) = a.sample(k);
    left.col(k) = weights;
    std::tie(sources[k], weights) = b.sample(k);
    right.col(k) = weights;
  }
  using Small = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, 3 * ring_modes, 3 * ring_modes>;
  const Eigen::Index modes = block.rows() / 3;
  Small own = Small::Zero(block.rows(), block.cols());
  add_ring_blocks(targets, sources, flows, own);
  Small half = Small::Zero(block.rows(), block.cols());
  for (int k = 0; k < 9; ++k) half.middleCols(k % 3 * modes, modes) += right(k) * own.middleCols(k / 3 * modes, modes);
  for (int k = 0; k < 9; ++k) block.middleRows(k % 3 * modes, modes) += left(k) * half.middleRows(k / 3 * modes, modes);
}

/// Adds the velocity at an ellipsoid's points, in rows, for each value of a stretch and each component.
void add_at_points(const PlacedPart& at, const std::vector<Quad>& targets, const Piece& piece, Flows flows,
                   Eigen::MatrixXd& velocities) {
  const double distance = (at.center - seen_from(piece.center(), flows)).norm() - at.part->radius;
  if (distance < far_enough * piece.length() && can_halve(piece, 2 * std::sqrt(targets.front().softening))) {
    for (const int which : {0, 1}) add_at_points(at, targets, piece.half(which), flows, velocities);
    return;
  }
  const Eigen::Index modes = piece.whole->part->modes();
  for (int k = 0; k < 3; ++k) {
    const auto [ring, weights] = piece.sample(k);
    const Quad sources = ring.quad(flows != Flows::free);
    for (Eigen::Index quad = 0; quad < std::ssize(targets); ++quad) {
      const Eigen::Matrix<double, 12, ring_modes> flow = at_points(targets[quad], ring, sources, flows);
      for (Eigen::Index own = 0; own < 3; ++own) {
        for (Eigen::Index j = 0; j < 3 * modes && weights[own] != 0; ++j)
          velocities.block<4, 1>(4 * quad, 3 * modes * own + j) += weights[own] * flow.block<4, 1>(j % 3 * 4, j / 3);
      }
    }
  }
}

const EllipsoidBasis::Rule& rule_for(const PlacedPart& solid, const PlacedPart& other, Flows flows) {
  const double distance =
      (solid.center - seen_from(other.center, flows)).norm() - other.part->radius - other.part->length / 2;
  const EllipsoidBasis& basis = *solid.part->basis;
  if (distance > EllipsoidBasis::coarse_distance * solid.part->radius) return basis.coarse;
  if (!other.part->is_solid()) return basis.usual;
  Convex seen = other.convex();
  if (flows == Flows::reflected) {
    const Eigen::DiagonalMatrix<double, 3> mirror(1, -1, 1);
    seen.center = mirror * seen.center;
    if (seen.quadric) seen.quadric = mirror * *seen.quadric * mirror;
  }
  return basis.rule_at(separation(solid.convex(), seen).distance);
}

/// From a field at an ellipsoid's points, with three columns for each case, to its values, with one.
Eigen::MatrixXd projected(const PlacedPart& solid, const EllipsoidBasis::Rule& rule, const Eigen::MatrixXd& field) {
  const Eigen::MatrixXd harmonics = rule.weights.transpose() * field;
  const std::vector<int>& kept = solid.part->basis->kept;
  Eigen::MatrixXd values = Eigen::MatrixXd::Zero(length_of(kept), field.cols() / 3);
  for (Eigen::Index column = 0; column < values.cols(); ++column) {
    for (int row = 0; row < length_of(kept) && kept[row] / 3 < harmonics.rows(); ++row)
      values(row, column) = harmonics.block<1, 3>(kept[row] / 3, 3 * column).dot(solid.axes.col(kept[row] % 3));
  }
  return values;
}

}  // namespace

void add_between_stretches(const PlacedPart& at, const PlacedPart& from, Flows flows, Quadrature rule,
                           MobilityBlock block) {
  if (rule == Quadrature::at_rings) return add_ring_blocks(at.rings, from.rings, flows, block);
  add_pieces({&at}, {&from}, flows, block);
}

Eigen::MatrixXd at_ellipsoid(const PlacedPart& at, const PlacedPart& from, Flows flows) {
  const EllipsoidBasis::Rule& rule = rule_for(at, from, flows);
  const std::vector<Quad> targets = at.quads(rule, flows != Flows::free);
  const Eigen::Index points = rule.points.cols();
  Eigen::MatrixXd velocities = Eigen::MatrixXd::Zero(points, 3L * from.part->values);
  if (!from.part->is_solid()) {
    add_at_points(at, targets, {&from}, flows, velocities);
    return projected(at, rule, velocities);
  }
  const EllipsoidBasis::Rule& other = rule_for(from, at, flows);
  const std::vector<Quad> sources = from.quads(other, flows != Flows::free);
  Eigen::MatrixXd of_points(other.points.cols(), 36);
  for (Eigen::Index i = 0; i < std::ssize(targets); ++i) {
    for (Eigen::Index j = 0; j < std::ssize(sources); ++j) {
      const QuadFlows g = flows_between(targets[i], sources[j], flows);
      for (int k = 0; k < 36; ++k) of_points.block<4, 1>(4 * j, k) = g[k / 12 * 3 + k % 3].row(k / 3 % 4);
    }
    velocities.middleRows<4>(4 * i) = projected(from, other, of_points).transpose().reshaped(4, velocities.cols());
  }
  return projected(at, rule, velocities);
}

}  // namespace rodfsi
