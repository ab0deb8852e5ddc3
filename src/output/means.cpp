#include "output/means.h"

#include <algorithm>
#include <utility>

namespace rodfsi {
namespace {

Vec2 center(const HistoryRow& row, int rod) {
  return {row[column::center_x(rod)].value_or(0), row[column::center_x(rod) + 1].value_or(0)};
}

}  // namespace

Averager::Averager(const Model& model, Vec2 window)
    : rods_(length_of(model.rods)),
      trapezoid_(model.time.scheme == Scheme::bdf2),
      window_(std::move(window)),
      travel_(Eigen::Matrix2Xd::Zero(2, rods_)) {}

void Averager::add(const HistoryRow& row) {
  if (first_.empty()) first_ = last_ = row;
  const double start = last_[column::t].value_or(0);
  const double end = row[column::t].value_or(0);
  const double from = std::max(start, window_.x());
  const double to = std::min(end, window_.y());
  if (to > from) {
    const double rate = row[column::dissipation].value_or(0);
    const double earlier = trapezoid_ ? last_[column::dissipation].value_or(rate) : rate;
    dissipated_ += (to - from) * std::lerp(earlier, rate, ((from + to) / 2 - start) / (end - start));
    covered_ += to - from;
    for (int rod = 0; rod < rods_; ++rod)
      travel_.col(rod) += (to - from) / (end - start) * (center(row, rod) - center(last_, rod));
  }
  last_ = row;
}

Means Averager::means() const {
  Means result{.rods = std::vector<RodResult>(rods_)};
  if (first_.empty()) return result;
  if (covered_ > 0) result.dissipation = dissipated_ / covered_;
  if (last_[column::t] == 0) result.dissipation = last_[column::dissipation];  // a steady run
  for (int rod = 0; rod < rods_; ++rod) {
    result.rods[rod].displacement = center(last_, rod) - center(first_, rod);
    if (covered_ > 0) result.rods[rod].mean_velocity = travel_.col(rod) / covered_;
  }
  return result;
}

}  // namespace rodfsi
