#include "media/slender/mobility.h"
#include "core/threads.h"
#include "media/slender/blocks.h"
#include "media/slender/straight_tube.h"

namespace rodfsi {
namespace {

/// In radii. Beyond it the smoothing makes no difference.
constexpr double reach_of_smoothing = 4.03;

/// The same for pairs that differ only by their place along the tube, or by rounding.
std::vector<float> key_of(const Part& at, const Part& from, double shift) {
  std::vector<float> key;
  for (int k = 0; k < 3; ++k) {
    for (const double value : {at.at_rings[k].x() - at.at_rings[1].x(), at.at_rings[k].y(),
                               from.at_rings[k].x() + shift - at.at_rings[1].x(), from.at_rings[k].y()})
      key.push_back(static_cast<float>(value / at.radius));
  }
  return key;
}

}  // namespace

Mobility::Mobility(const std::vector<Part>& parts, const std::vector<RoundShape>& shapes, double viscosity,
                   bool has_wall)
    : shapes_(&shapes), viscosity_(viscosity), has_wall_(has_wall), corrections_(parts.size()) {
  // If they do not fit, none is left to take the memory that the message needs.
  for (const Part& part : parts) strips_.emplace_back(part.values, part.first_value + part.values);
  std::map<std::pair<double, std::vector<float>>, std::shared_ptr<const Eigen::MatrixXd>> known;
  for (int row = 0; row < length_of(parts); ++row) {
    const Part& at = parts[row];
    const double lap =
        shapes[at.body].is_ring ? std::ranges::equal_range(parts, at.body, {}, &Part::body).back().meridian(1).x() : 0;
    for (int column = row; column >= 0 && parts[column].body == at.body && !at.is_solid(); --column) {
      const Part& from = parts[column];
      const double behind = at.meridian(0).x() - from.meridian(1).x();
      const double ahead = lap > 0 ? from.meridian(0).x() + lap - at.meridian(1).x() : infinity;
      if (std::min(behind, ahead) > std::max(reach_of_smoothing * std::max(at.radius, from.radius),
                                             (far_enough - 1) * std::max(at.length, from.length)))
        continue;
      const double shift = ahead < behind ? lap : 0;
      auto& correction = known[{at.radius, key_of(at, from, shift)}];
      if (!correction) {
        Eigen::MatrixXd smoothed = Eigen::MatrixXd::Zero(at.values, from.values);
        add_between_stretches(place_straight(at, 0), place_straight(from, shift), Flows::free, Quadrature::at_rings,
                              smoothed);
        correction = std::make_shared<const Eigen::MatrixXd>(straight_mobility(at, from, shift) - smoothed);
      }
      corrections_[row][column] = correction;
    }
  }
}

void Mobility::add_block(const PlacedPart& at, const PlacedPart& from, const Eigen::MatrixXd* correction,
                         Eigen::Ref<Eigen::MatrixXd> block) const {
  const Flows flows = has_wall_ ? Flows::both : Flows::free;
  if (at.part->is_solid() && &at == &from) {
    block += at.part->basis->mobility;
    if (has_wall_) block += at_ellipsoid(at, at, Flows::reflected);
  } else if (at.part->is_solid()) {
    block += at_ellipsoid(at, from, flows);
  } else if (from.part->is_solid()) {
    block += at_ellipsoid(from, at, flows).transpose();
  } else if (correction == nullptr) {
    add_between_stretches(at, from, flows, Quadrature::adaptive, block);
  } else {
    block += 2 / (at.stretch + from.stretch) * *correction;
    add_between_stretches(at, from, Flows::free, Quadrature::at_rings, block);
    if (has_wall_) add_between_stretches(at, from, Flows::reflected, Quadrature::adaptive, block);
  }
  if (&at == &from) block = ((block + block.transpose()) / 2).eval();
}

void Mobility::assemble(const std::vector<PlacedPart>& placed) {
  const bool is_first = !std::exchange(is_assembled_, true);
  for_each_index(length_of(placed), 16, [&](int row) {
    const Part& at = *placed[row].part;
    const bool keeps_own = !is_first && !has_wall_ && (*shapes_)[at.body].is_constant;
    for (int column = 0; column <= row && !(keeps_own && placed[column].part->body == at.body); ++column) {
      auto block = strips_[row].middleCols(placed[column].part->first_value, placed[column].part->values);
      const auto correction = corrections_[row].find(column);
      add_block(placed[row], placed[column], correction != corrections_[row].end() ? correction->second.get() : nullptr,
                block.setZero());
      block /= 8 * pi * viscosity_;
    }
  });
}

Vector Mobility::times(const Vector& forces) const {
  Vector velocities = Vector::Zero(forces.size());
  for (const Eigen::MatrixXd& strip : strips_) {
    const Eigen::Index own = strip.rows();
    const Eigen::Index before = strip.cols() - own;
    velocities.segment(before, own).noalias() += strip * forces.head(strip.cols());
    velocities.head(before).noalias() += strip.leftCols(before).transpose() * forces.segment(before, own);
  }
  return velocities;
}

}  // namespace rodfsi
