#include "stepping/ending/gauge_watch.h"

#include <algorithm>

namespace rodfsi {

namespace {

constexpr double recent_share = 0.13;  // of the time so far
constexpr int samples = 6;

}  // namespace

void GaugeWatch::note(double t, const std::vector<Component*>& components) {
  std::vector<Gauge> gauges;
  for (const Component* component : components) component->add_gauges(gauges);
  if (gauges.empty()) return;
  if (!values_.empty() && length_of(values_.back()) != length_of(gauges)) *this = GaugeWatch(tolerance_, end_);
  times_.push_back(t);
  Vector& values = values_.emplace_back(gauges.size());
  scales_.resize(values.size());
  for (int k = 0; k < length_of(gauges); ++k) {
    values[k] = gauges[k].value;
    scales_[k] = gauges[k].scale;
  }
  const auto outdated = std::lower_bound(times_.begin(), times_.end(), t / 3) - times_.begin() - samples;
  if (outdated <= 0) return;
  times_.erase(times_.begin(), times_.begin() + outdated);
  values_.erase(values_.begin(), values_.begin() + outdated);
}

/// Any change counts for twice the time so far. One that goes on much as before is no noise, and counts until it has
/// died out at its present pace, or up to the end.
bool GaugeWatch::stays(const Vector& earlier, double lag, const Vector& earliest, double lag_before) const {
  const double t = times_.back();
  for (int k = 0; k < length_of(earlier); ++k) {
    const double rate = (values_.back()[k] - earlier[k]) / lag;
    const double ratio = rate * lag_before / (earlier[k] - earliest[k]);
    const double lasts = ratio > 0.5 && ratio < 1.25 ? std::min(lag / std::max(1 - ratio, 1e-9), end_ - t) : 0;
    if (std::abs(rate) * std::max(lasts, 2 * t) > tolerance_ * scales_[k]) return false;
  }
  return true;
}

bool GaugeWatch::is_steady() const {
  if (times_.empty()) return true;
  const double lag = recent_share * times_.back();
  const auto before = [&](double t) {
    return static_cast<int>(std::ranges::upper_bound(times_, t - lag) - times_.begin()) - 1;
  };
  const int earlier = before(times_.back());
  const int earliest = earlier < 0 ? -1 : before(times_[earlier]);
  if (earliest < 0) return false;
  for (int k = earlier + 1; k + 1 < length_of(times_); ++k) {
    if (!stays(values_[k], lag, values_[k], lag)) return false;
  }
  return stays(values_[earlier], times_.back() - times_[earlier], values_[earliest],
               times_[earlier] - times_[earliest]);
}

bool GaugeWatch::repeats(double period) const {
  if (times_.empty()) return true;
  const double lag = period * std::ceil(recent_share * times_.back() / period);
  std::array<Vector, 2> earlier;
  for (int k = 0; k < 2; ++k) {
    const double t = times_.back() - (k + 1) * lag;
    const auto first = std::ranges::lower_bound(times_, t) - times_.begin() - samples / 2;
    if (first < 0 || first + samples > std::ssize(times_)) return false;
    earlier[k] = polynomial_at(std::span(times_).subspan(first, samples), std::span(values_).subspan(first), t);
  }
  return stays(earlier[0], lag, earlier[1], lag);
}

void GaugeWatch::serialize(Archive& archive) {
  if (archive.is_loading() ? archive.lacks("gauge watch") : times_.empty()) return;
  archive.section("gauge watch", times_, values_, scales_);
  const auto fits = [&](const Vector& values) { return values.size() == scales_.size(); };
  require_sound(times_.size() == values_.size() && std::all_of(values_.begin(), values_.end(), fits));
}

}  // namespace rodfsi
