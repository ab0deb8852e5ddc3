#include "case/completion/scales.h"

#include <algorithm>

#include "core/time/events.h"
#include "core/time/time_course.h"

namespace rodfsi {
namespace {

constexpr int moments_sampled = 96;
constexpr int most_in_mixture = 24;
constexpr int most_channels = 64;
constexpr int most_crossings = 64;
constexpr int most_looks = 20'000;

/// Of a signal's range. A ramp may have this much left to rise.
constexpr double tolerance = 2e-3;

/// One signal at one place.
struct Channel {
  const Function* function;
  Arguments place;
  double least = infinity;
  double greatest = -infinity;

  [[nodiscard]] double operator()(double t) const { return function->peek({place.s, place.t.at(t), place.x, place.y}); }
  [[nodiscard]] double range() const { return greatest - least; }
};

/// Candidates are the times between the moments at which a mixture of the signals rises through one level.
class PeriodFinder {
 public:
  PeriodFinder(const std::vector<Signal>& signals, Instant end) : end_(end) {
    for (const Signal& signal : signals) add_channel(signal);
    for (std::size_t k = 0; k < channels_.size(); k += 1 + channels_.size() / most_in_mixture)
      mixed_.push_back(channels_[k]);
  }

  [[nodiscard]] double find() const {
    const double of_pulses = pulses_.empty() ? 0 : period_of_pulses(pulses_.front());
    return of_pulses > 0 || channels_.empty() ? of_pulses : period_of_samples();
  }

 private:
  /// One that the samples have all missed.
  struct Pulse {
    Channel channel;
    double t;
  };

  /// Candidates are the times between the starts of pulses, which the formula's bounds find.
  [[nodiscard]] double period_of_pulses(const Pulse& pulse) const {
    const Channel& channel = pulse.channel;
    const TimeCourse course(*channel.function, channel.place);
    const double level = (channel.least + channel.greatest) / 2;
    const double sign = channel(pulse.t) > level ? 1 : -1;
    const auto next = [&](bool inside, double from) {
      const auto bounds = [&](double a, double b) {
        const Range values = course.bounds(end_.at(a), b).values;
        const double low = sign * (values.low - level);
        const double high = sign * (values.high - level);
        return Bounds{{std::min(low, high) > 0 ? 1.0 : 0.0, std::max(low, high) > 0 ? 1.0 : 0.0}};
      };
      const auto is_inside = [&](double t) { return sign * (channel(t) - level) > 0; };
      return first_time(inside, from, from + end_, 1, 0, is_inside, bounds);
    };
    std::vector<double> starts;
    for (std::optional<double> t = next(false, end_ / 2); t && length_of(starts) < most_crossings;) {
      if (t = next(true, *t); !t) break;
      starts.push_back(*t);
      const double period = starts.back() - starts.front();
      const auto returns = [&](const Pulse& one) {
        return std::abs(one.channel(one.t + period) - one.channel(one.t)) <= tolerance * one.channel.range();
      };
      if (period > 0 && period <= end_ && repeats_after(period) && std::ranges::all_of(pulses_, returns))
        return rounded(period, 11);
      t = next(false, *t);
    }
    return 0;
  }

  [[nodiscard]] double period_of_samples() const {
    std::vector<double> values(moments_sampled);
    for (int k = 0; k < moments_sampled; ++k) values[k] = mixture(moment(k));
    const auto [low, high] = std::minmax_element(values.begin(), values.end());
    const double level = std::lerp(*low, *high, 0.57);
    const double step = telling_step(values);

    std::vector<double> crossings;
    double before = mixture(end_ / 2);
    for (int k = 1; k <= most_looks && length_of(crossings) < most_crossings && k * step < 2 * end_; ++k) {
      const double now = mixture(end_ / 2 + k * step);
      if (std::exchange(before, now) >= level || now < level) continue;
      crossings.push_back(rise(end_ / 2 + (k - 1) * step, end_ / 2 + k * step, level));
      const double period = crossings.back() - crossings.front();
      if (period > 0 && period <= end_ * (1 + 1e-9) && repeats_after(period)) return neat(period);
    }
    return 0;
  }

  [[nodiscard]] double moment(int k) const { return end_ * (1 + scattered(k + 1)) / 2; }

  /// At each place where it changes, since its parts may differ in period; with many signals, at the first.
  void add_channel(const Signal& signal) {
    for (const Arguments& place : signal.places) {
      Channel channel{&signal.function, {place.s, end_, place.x, place.y}};
      for (int k = 0; k < moments_sampled; ++k) {
        const double value = channel(moment(k));
        channel.least = std::min(channel.least, value);
        channel.greatest = std::max(channel.greatest, value);
      }
      if (length_of(pulses_) < most_in_mixture) add_pulse(channel);
      if (channel.range() <= tolerance * std::max(channel.greatest, -channel.least) / 100) continue;
      channels_.push_back(channel);
      if (length_of(channels_) > most_channels) return;
    }
  }

  void add_pulse(Channel channel) {
    const double least = channel.range() + tolerance * std::max(channel.greatest, -channel.least);
    const TimeCourse::Pulse pulse =
        TimeCourse(*channel.function, channel.place)
            .tallest_pulse(end_.at(end_ / 2), end_, {channel.least, channel.greatest}, least);
    if (pulse.height <= least) return;
    channel.least = std::min(channel.least, channel(pulse.t));
    channel.greatest = std::max(channel.greatest, channel(pulse.t));
    pulses_.push_back({channel, pulse.t});
  }

  [[nodiscard]] double mixture(double t) const {
    double sum = 0;
    for (int k = 0; k < length_of(mixed_); ++k)
      sum += (1 + scattered(k + 1)) * (mixed_[k](t) - mixed_[k].least) / mixed_[k].range();
    return sum;
  }

  /// A time in which the mixture changes by a small share of its spread.
  [[nodiscard]] double telling_step(const std::vector<double>& values) const {
    double spread = 0;
    for (int k = 1; k < moments_sampled; ++k) spread += std::abs(values[k] - values[k - 1]);
    double step = 1e-8 * end_;
    while (step < end_ / 200) {
      double change = 0;
      for (int k = 0; k < moments_sampled; ++k) change += std::abs(mixture(moment(k) + 3 * step) - values[k]);
      if (change > 0.1 * spread) break;
      step *= 3;
    }
    return step;
  }

  [[nodiscard]] double rise(double from, double to, double level) const {
    for (int k = 0; k < 50; ++k) (mixture((from + to) / 2) < level ? from : to) = (from + to) / 2;
    return to;
  }

  [[nodiscard]] double misfit(double period) const {
    double worst = 0;
    for (const Channel& channel : channels_) {
      for (int k = 0; k < moments_sampled / 4 && worst <= tolerance; ++k) {
        const double t = end_ / 2 + scattered(k + 1) * std::max(end_ / 2 - period, period);
        worst = std::max(worst, std::abs(channel(t + period) - channel(t)) / channel.range());
      }
    }
    return worst;
  }

  [[nodiscard]] bool repeats_after(double period) const { return misfit(period) <= tolerance; }

  /// With as few digits as fit no worse, since a ramp shifts the crossings a little.
  [[nodiscard]] double neat(double period) const {
    const double best = misfit(period);
    for (int digits = 1; digits < 11; ++digits) {
      const double shorter = rounded(period, digits);
      if (std::abs(shorter - period) < 1e-9 * period || (best > 1e-9 && misfit(shorter) <= 2 * best)) return shorter;
    }
    return period;
  }

  Instant end_;
  std::vector<Channel> channels_;
  std::vector<Channel> mixed_;
  std::vector<Pulse> pulses_;
};

}  // namespace

/// A sine turns round twice in a swing. So among moments a share 1 / (8 swings) of the run apart, a signal that is slow
/// enough turns at no more than a quarter; a faster one turns at more, unless it keeps step with them.
bool repeats_more_often(const std::vector<Signal>& signals, double end, double swings) {
  for (std::size_t k = 0; k < signals.size(); k += 1 + signals.size() / most_channels) {
    const std::vector<Arguments>& places = signals[k].places;
    int turns = 0;
    for (int n = 1; n <= moments_sampled && !places.empty(); ++n) {
      const Channel channel{&signals[k].function, places[n % places.size()]};
      const double step = end / (8 * swings) * (0.5 + scattered(n * n));
      const double t = end * (0.01 + 0.98 * scattered(n));
      const double here = channel(t);
      const Vec2 rises(here - channel(t - step), channel(t + step) - here);
      turns += rises.prod() < 0 && rises.cwiseAbs().minCoeff() > 1e-9 * std::abs(here) ? 1 : 0;
    }
    if (4 * turns > moments_sampled) return true;
  }
  return false;
}

double forcing_period(const std::vector<Signal>& signals, Instant end) {
  return PeriodFinder(signals, end).find();
}

}  // namespace rodfsi
