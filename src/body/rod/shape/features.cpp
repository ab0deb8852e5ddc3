#include "body/rod/shape/features.h"

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <utility>

#include "body/rod/jumps.h"

namespace rodfsi {
namespace {

constexpr int samples_at_one_time = 16384;
constexpr int samples_at_each_time = 2048;
constexpr int most_bounds = 2000;  // at one time

/// As shares of the function's mean size: the least jump that counts, and the area that one element may leave between
/// the function and a straight line. The second gives a sine about twelve elements a wavelength.
constexpr double least_jump = 0.01;
constexpr double element_error = 5e-4;
constexpr double area_of_narrow_peak = 0.02;

/// As shares of the length.
constexpr double same_place = 1e-7;
constexpr double least_size = 5e-5;
constexpr double least_width = 2e-5;
constexpr double longest_stretch = 1.0 / 16;

/// A function at one time, on a grid.
class Snapshot {
 public:
  Snapshot(const Function& function, Measure measure, double length, double t, int count, double shift)
      : function_(&function), measure_(measure), length_(length), t_(t) {
    places_.push_back(same_place * length);
    for (int k = 0; k < count; ++k) places_.push_back((k + shift) * length / count);
    places_.push_back((1 - same_place) * length);
    for (const double s : places_) values_.push_back(at(s));
  }

  /// Adds samples where the function's bounds show that something lies between the others.
  void find_hidden_features() {
    constexpr int blocks = 64;
    const double scale = measure_ == Measure::ratios ? 1 : mean_size();
    std::map<double, double> found;
    int bounds_left = most_bounds;
    const auto search = [&](const auto& self, std::span<const double> places, std::span<const double> values) -> void {
      const auto [least, greatest] = std::ranges::minmax(values);
      const double width = places.back() - places.front();
      const double hidden = hidden_between(places.front(), places.back(), {least, greatest});
      if (--bounds_left < 0 || width < 1e-3 * same_place * length_ ||
          hidden * width <= 0.1 * element_error * scale * length_)
        return;
      if (places.size() == 2) {
        const double s = places.front() + width / 2;
        const double value = found[s] = at(s);
        self(self, std::array{places.front(), s}, std::array{values.front(), value});
        return self(self, std::array{s, places.back()}, std::array{value, values.back()});
      }
      const std::size_t half = places.size() / 2;
      self(self, places.first(half + 1), values.first(half + 1));
      self(self, places.subspan(half), values.subspan(half));
    };
    for (std::size_t first = 0, block = places_.size() / blocks; first + 1 < places_.size(); first += block) {
      const std::size_t count = std::min(block + 1, places_.size() - first);
      search(search, std::span(places_).subspan(first, count), std::span(values_).subspan(first, count));
    }
    for (const auto& [s, value] : found) {
      const auto after = std::ranges::upper_bound(places_, s);
      values_.insert(values_.begin() + (after - places_.begin()), value);
      places_.insert(after, s);
    }
  }

  [[nodiscard]] double mean_size() const {
    double integral = 0;
    for (std::size_t k = 0; k + 1 < places_.size(); ++k)
      integral += (std::abs(values_[k]) + std::abs(values_[k + 1])) / 2 * (places_[k + 1] - places_[k]);
    return integral / (places_.back() - places_.front());
  }

  [[nodiscard]] const std::vector<double>& places() const { return places_; }
  [[nodiscard]] const std::vector<double>& values() const { return values_; }

  [[nodiscard]] double at(double s) const {
    const double value = function_->peek({.s = s, .t = Instant::estimated(t_)});
    return measure_ == Measure::ratios && value > 0 ? std::log(value) : value;
  }

  [[nodiscard]] double slope(int k) const { return (values_[k + 1] - values_[k]) / (places_[k + 1] - places_[k]); }

  /// Each with its share of the larger side.
  [[nodiscard]] std::vector<std::pair<double, double>> jumps(double least) const {
    std::vector<std::pair<double, double>> found;
    const int last = length_of(places_) - 2;
    for (int k = 0; k <= last; ++k) {
      const auto excess = [&](int other) {
        return other < 0 || other > last ? 0 : std::abs(slope(k) - slope(other)) * (places_[k + 1] - places_[k]);
      };
      if (std::max(excess(k - 1), excess(k + 1)) < least) continue;
      const std::optional<Bracket> jump =
          find_jump([this](double s) { return at(s); }, {places_[k], places_[k + 1], values_[k], values_[k + 1]}, least,
                    1e-14 * length_);
      if (!jump) continue;
      found.emplace_back(jump->middle(),
                         measure_ == Measure::ratios
                             ? -std::expm1(-jump->height())
                             : jump->height() / std::max(std::abs(jump->before), std::abs(jump->after)));
    }
    return found;
  }

  /// A sample that stands out from both sides of so short a stretch by more than this area.
  [[nodiscard]] std::optional<double> narrow_peak(double area) const {
    const double reach = least_width * length_;
    const auto matters = [&](double height) {
      return reach * (measure_ == Measure::ratios ? std::expm1(height) : height) > area;
    };
    if (const auto [least, greatest] = std::ranges::minmax(values_); !matters(greatest - least)) return std::nullopt;
    std::vector<double> candidates = places_;
    // The samples may lie on the flanks only.
    for (const auto& extreme : {std::ranges::min_element(values_), std::ranges::max_element(values_)}) {
      for (int k = -20; k <= 20; ++k)
        candidates.push_back(std::clamp(places_[extreme - values_.begin()] + k * reach / 4, 0.0, length_));
    }
    for (const double s : candidates) {
      const double value = at(s);
      const auto [low, high] = std::minmax({at(std::max(s - reach, 0.0)), at(std::min(s + reach, length_))});
      const double height = std::max(value - high, low - value);
      const bool is_hinge = measure_ == Measure::ratios && height > 0.3 && reach * weight_of(value) > area / 30;
      if (matters(height) || is_hinge) return s;
    }
    return std::nullopt;
  }

  /// Halves a stretch without jumps until a straight line fits each part.
  void divide(double from, double to, double allowed, std::vector<Features::Stretch>& parts) const {
    const double span = to - from;
    const double error = span > 1.001 * longest_stretch * length_ ? infinity : error_of_line(from, to);
    if (error > allowed && span > 2 * least_size * length_) {
      divide(from, from + span / 2, allowed, parts);
      divide(from + span / 2, to, allowed, parts);
    } else if (error > 0) {
      const double size = std::max(span * std::cbrt(allowed / error), least_size * length_);
      if (size < longest_stretch * length_) parts.push_back({from, to, size});
    }
  }

 private:
  /// A hinge that is far softer than both ends counts by its compliance.
  [[nodiscard]] double weight_of(double value) const {
    return measure_ == Measure::ratios ? std::max(std::exp(std::min(values_.front(), values_.back()) - value) / 30, 1.0)
                                       : 1;
  }

  /// How far the bounds reach beyond the values seen, more than their looseness explains.
  [[nodiscard]] double hidden_between(double from, double to, Range seen) const {
    const Range bounds = function_->values_between(from, to, Instant::estimated(t_));
    if (measure_ == Measure::values || bounds.low > bounds.high) return seen.excess_of(bounds) - seen.width();
    return std::expm1(seen.excess_of({std::log(std::max(bounds.low, 0.0)), std::log(bounds.high)}) - seen.width());
  }

  /// The area between the function and the line of least squares.
  [[nodiscard]] double error_of_line(double from, double to) const {
    constexpr Eigen::Index least_samples = 16;
    const auto index = [&](double s) { return std::lower_bound(places_.begin(), places_.end(), s) - places_.begin(); };
    const Eigen::Index first = index(from);
    const Eigen::Index count = std::max(index(to) - first, least_samples);
    const double margin = (to - from) / (2 * least_samples);
    Vector s = Vector::LinSpaced(count, from + margin, to - margin);
    Vector f(count);
    for (Eigen::Index k = 0; k < count; ++k) {
      if (count > least_samples) s[k] = places_[first + k];
      f[k] = count > least_samples ? values_[first + k] : at(s[k]);
    }
    const double weight = weight_of(f.minCoeff());
    s.array() -= s.mean();
    f.array() -= f.mean();
    return weight * (to - from) * (f - s.dot(f) / s.squaredNorm() * s).cwiseAbs().mean();
  }

  const Function* function_;
  Measure measure_;
  double length_;
  double t_;
  std::vector<double> places_;
  std::vector<double> values_;
};

/// The steepest slope that is not confined to a tenth of the rod.
double broad_slope(const Snapshot& snapshot) {
  std::vector<double> slopes;
  for (int k = 1; k + 3 < length_of(snapshot.values()); ++k)
    slopes.push_back(std::min(std::abs(snapshot.slope(k)), std::abs(snapshot.slope(k + 1))));
  const auto steep = slopes.begin() + 9 * length_of(slopes) / 10;
  std::nth_element(slopes.begin(), steep, slopes.end());
  return std::min(*std::max_element(steep, slopes.end()), 1.1 * *steep);
}

void measure_range(const std::vector<Snapshot>& snapshots, Measure measure, Profile& profile) {
  double least = infinity;
  double greatest = -infinity;
  double slope = 0;
  for (const Snapshot& snapshot : snapshots) {
    const Eigen::Map<const Vector> values(snapshot.values().data(), std::ssize(snapshot.values()));
    least = std::min(least, values.minCoeff());
    greatest = std::max(greatest, values.maxCoeff());
    profile.mean_size = std::max(profile.mean_size, snapshot.mean_size());
    slope = std::max(slope, broad_slope(snapshot));
  }
  if (measure == Measure::ratios) {
    profile = {.least = std::exp(least), .greatest = std::exp(greatest), .mean_size = std::exp(greatest)};
    return;
  }
  profile.least = least;
  profile.greatest = greatest;
  if (greatest - least > 1e-6 * std::max(greatest, -least)) profile.wavenumber = 2 * slope / (greatest - least);
}

/// Gathers what the snapshots show, and tells features that stay from those that travel.
class FeatureCollector {
 public:
  explicit FeatureCollector(double length) : length_(length) {}

  void add(const Snapshot& snapshot, double scale) {
    if (!too_narrow_) too_narrow_ = snapshot.narrow_peak(area_of_narrow_peak * scale * length_);
    std::vector<double> limits{0};
    for (const auto& [s, share] : snapshot.jumps(least_jump * scale)) {
      auto known = sightings_.lower_bound(s - same_place * length_);
      if (known == sightings_.end() || known->first > s + same_place * length_) known = sightings_.try_emplace(s).first;
      known->second.count += 1;
      known->second.share = std::max(known->second.share, share);
      if (limits.size() > 1) narrowest_ = std::min(narrowest_, s - limits.back());
      limits.push_back(s);
    }
    limits.push_back(length_);

    const std::size_t first = stretches_.size();
    for (std::size_t k = 0; k + 1 < limits.size(); ++k) {
      const double margin = 1e-13 * length_;
      snapshot.divide(limits[k] + margin, limits[k + 1] - margin, element_error * scale * length_, stretches_);
    }
    std::set<int> cells;
    for (std::size_t k = first; k < stretches_.size(); ++k) {
      if (is_fine(stretches_[k])) cells.insert(static_cast<int>(256 * stretches_[k].from / length_));
    }
    most_fine_cells_ = std::max(most_fine_cells_, cells.size());
    fine_cells_.merge(cells);
  }

  void finish(bool over_time, Profile& profile) const {
    Features& features = profile.features;
    features.stretches = stretches_;
    features.too_narrow = too_narrow_;
    if (fine_cells_.size() > 3 * most_fine_cells_) features.stretches.push_back(path_of_fine_stretches());

    Features::Stretch path{length_, 0, std::min(length_ / 100, narrowest_ / 8)};
    const auto seen_once = [](const auto& entry) { return entry.second.count == 1; };
    features.jumps_travel = over_time && std::count_if(sightings_.begin(), sightings_.end(), seen_once) > 2;
    for (const auto& entry : sightings_) {
      if (features.jumps_travel && seen_once(entry)) {
        path = {std::min(path.from, entry.first), std::max(path.to, entry.first), path.size};
      } else {
        features.jumps.push_back({entry.first, entry.second.share, 0});
      }
    }
    if (features.jumps_travel) features.stretches.push_back(widened(path));
    for (int k = 0; k < length_of(features.jumps); ++k) {
      const double s = features.jumps[k].s;
      features.jumps[k].span = std::min(s - (k > 0 ? features.jumps[k - 1].s : 0),
                                        (k + 1 < length_of(features.jumps) ? features.jumps[k + 1].s : length_) - s);
    }
  }

 private:
  struct Sighting {
    int count = 0;
    double share = 0;
  };

  [[nodiscard]] bool is_fine(const Features::Stretch& stretch) const { return stretch.size < length_ / 64; }

  /// What travels goes a little farther than the snapshots show.
  [[nodiscard]] Features::Stretch widened(const Features::Stretch& path) const {
    const double margin = (path.to - path.from) / 4;
    return {std::max(path.from - margin, 0.0), std::min(path.to + margin, length_), path.size};
  }

  [[nodiscard]] Features::Stretch path_of_fine_stretches() const {
    Features::Stretch path{length_, 0, infinity};
    for (const Features::Stretch& part : stretches_) {
      if (is_fine(part))
        path = {std::min(path.from, part.from), std::max(path.to, part.to), std::min(path.size, part.size)};
    }
    return widened(path);
  }

  double length_;
  std::map<double, Sighting> sightings_;
  double narrowest_ = infinity;
  std::optional<double> too_narrow_;
  std::vector<Features::Stretch> stretches_;
  std::set<int> fine_cells_;
  std::size_t most_fine_cells_ = 0;
};

/// When each of a function's timings is least and greatest, and a time between each two of their first jumps.
std::vector<double> telling_times(const Function& function, double end) {
  constexpr int samples = 4096;
  constexpr int most_jumps = 32;
  std::vector<double> times;
  std::vector<double> jumps{0};
  for (const Function& timing : function.timings()) {
    const Function along([&](const Arguments& at) { return timing(0, Instant::estimated(at.s)); }, false);
    const Snapshot snapshot(along, Measure::values, end, 0, samples, 0.5);
    const auto [least, greatest] = std::minmax_element(snapshot.values().begin(), snapshot.values().end());
    for (const auto& extreme : {least, greatest})
      times.push_back(snapshot.places()[extreme - snapshot.values().begin()]);
    if (*greatest == *least) continue;
    for (const auto& jump : snapshot.jumps(least_jump * (*greatest - *least))) jumps.push_back(jump.first);
  }
  std::sort(jumps.begin(), jumps.end());
  for (int k = 1; k < std::min(length_of(jumps), most_jumps); ++k) times.push_back((jumps[k - 1] + jumps[k]) / 2);
  return times;
}

std::vector<double> times_to_survey(const Function& function, const SampleTimes& moments) {
  if (!function.uses_time() || moments.end == 0) return {0};
  std::vector<double> times = telling_times(function, moments.end);
  for (int n = 0; n < moments.count; ++n) times.push_back(scattered(n) * moments.end);
  std::sort(times.begin(), times.end());
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

}  // namespace

Profile survey(const Function& function, double length, const SampleTimes& moments, Measure measure) {
  if (function.is_constant()) return {function(0), function(0), std::abs(function(0))};
  const std::vector<double> times = times_to_survey(function, moments);
  const bool over_time = times.size() > 1;
  std::vector<Snapshot> snapshots;
  snapshots.reserve(times.size());
  for (int n = 0; n < length_of(times); ++n) {
    // Shifted grids see between each other's points, and none keeps step with a round number.
    snapshots
        .emplace_back(function, measure, length, times[n], over_time ? samples_at_each_time : samples_at_one_time,
                      0.1 + 0.8 * scattered(n + 1))
        .find_hidden_features();
  }
  Profile profile;
  measure_range(snapshots, measure, profile);
  if (profile.mean_size == 0) return profile;
  FeatureCollector gatherer(length);
  for (const Snapshot& snapshot : snapshots) gatherer.add(snapshot, measure == Measure::ratios ? 1 : profile.mean_size);
  gatherer.finish(over_time, profile);
  return profile;
}

}  // namespace rodfsi
