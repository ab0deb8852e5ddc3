#include "results/frames/mean_flow.h"

#include <algorithm>

#include "core/threads.h"

namespace rodfsi {
namespace {

/// Painting these takes about 3% of a step of the smallest cases.
constexpr int mean_pixels = 64 * 64;
/// Without a mesh each is a sum over all bodies.
constexpr int meshless_pixels = 32 * 32;

}  // namespace

MeanFlow::MeanFlow(const Box& region, bool is_multistep, bool is_meshed)
    : pixels_(is_meshed ? mean_pixels : meshless_pixels),
      region_(region),
      grid_(PixelGrid::over(region, pixels_)),
      is_multistep_(is_multistep) {}

bool MeanFlow::aim(const Vec2& window, double period, double t, double dt) {
  if (window != window_) {
    double from = window.x();
    if (from < (t - dt) * (1 - 1e-9))
      from = period > 0 ? window.y() - period * std::floor((window.y() - t + dt) / period + 1e-9) : t - dt;
    window_ = window;
    covered_ = {from, from};
    sums_.resize(0);
  }
  // The step before the window gives the values at its start.
  const bool is_needed = t + 3 * dt > covered_.x() && covered_.y() < window_.y();
  if (!is_needed) last_.resize(0);
  return is_needed;
}

Vector MeanFlow::painted(const FlowGrid& grid, const Vector& flow) const {
  const std::vector<Vec2> positions = grid.space.node_positions(grid.shape);
  const std::vector<Vec2> velocity = velocities_of(grid.space, flow);
  Vector now = Vector::Zero(3 * static_cast<Eigen::Index>(grid_.pixels()));
  for (const Vec2& shift : grid.mesh.lattice.shifts(grid_.box, box_of(positions))) {
    const Eigen::Matrix3Xd image = paint_velocity({grid_.box.shifted(shift), grid_.columns, grid_.rows},
                                                  grid.space.cells, grid.space.nodes_per_cell, positions, velocity);
    for (int k = 0; k < grid_.pixels(); ++k) {
      if (image(2, k) > 0) now.reshaped(3, grid_.pixels()).col(k) = image.col(k);
    }
  }
  return now;
}

Vector MeanFlow::sampled(const PointFlow& flow) const {
  Vector now = Vector::Zero(3 * static_cast<Eigen::Index>(grid_.pixels()));
  for_each_index(grid_.pixels(), 128, [&](int k) {
    if (const PointFlow::Reading found = flow.at(grid_.center(k)); found.is_inside)
      now.segment<3>(3L * k) << found.velocity, 1;
  });
  return now;
}

void MeanFlow::follow(const PlanarMedium& medium, const Observation& end) {
  const std::optional<FlowGrid> grid = medium.grid();
  Vector now = grid ? painted(*grid, end.solved().flow) : sampled(*medium.point_flow(end.q, end.solved().flow));
  const Background background = existing(medium.background());
  for (int k = 0; k < grid_.pixels() && !background.ambient.is_zero(); ++k)
    now.reshaped(3, grid_.pixels()).col(k).head<2>() +=
        now.reshaped(3, grid_.pixels())(2, k) * background.velocity(grid_.center(k));
  const double from = covered_.y();
  if (const double to = std::min(end.step.to, window_.y()); to > from) {
    if (sums_.size() == 0) sums_.setZero(now.size());
    const double of_last =
        is_multistep_ && last_.size() > 0 ? std::min((end.step.to - (from + to) / 2) / end.step.dt(), 1.0) : 0;
    sums_ += (to - from) * (1 - of_last) * now;
    if (of_last > 0) sums_ += (to - from) * of_last * last_;
    covered_.y() = to;
  }
  last_ = std::move(now);
}

void MeanFlow::serialize(Archive& archive) {
  if (archive.lacks("mean flow")) return;
  archive.section("mean flow", window_, covered_, sums_, last_);
  if (!archive.lacks("mean flow's region")) archive.section("mean flow's region", region_.min, region_.max);
  require_sound(region_.extent().minCoeff() > 0);
  move_to(region_);
  const auto fits = [&](const Vector& values) { return values.size() == 0 || values.size() == 3 * grid_.pixels(); };
  // It is only a picture, so one that does not fit starts afresh.
  if (fits(sums_) && fits(last_) && (is_empty() || sums_.size() > 0)) return;
  window_ = covered_ = Vec2::Zero();
  sums_ = last_ = Vector();
}

Eigen::Matrix3Xd MeanFlow::values() const {
  Eigen::Matrix3Xd means = sums_.reshaped(3, grid_.pixels());
  for (auto pixel : means.colwise()) {
    if (pixel.z() > 0) pixel.head<2>() /= pixel.z();
    pixel.z() /= covered_.y() - covered_.x();
  }
  return means;
}

}  // namespace rodfsi
