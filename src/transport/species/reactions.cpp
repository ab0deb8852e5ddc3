#include "transport/species/reactions.h"

namespace rodfsi {
namespace {

constexpr double difference_share = 1e-7;

/// A source, with a straight line in place of it below the ramp of each of these species.
double ramped(const Function& source, const Arguments& at, std::span<const int> steep, std::span<const double> ramps,
              std::span<double> values) {
  if (steep.empty()) return source(at);
  const auto rest = [&] { return ramped(source, at, steep.subspan(1), ramps, values); };
  double& value = values[steep[0]];
  const double given = value;
  const double ramp = ramps[steep[0]];
  if (given < 0 || given >= ramp) return rest();
  value = 0;
  const double low = rest();
  value = ramp;
  const double high = rest();
  value = given;
  return std::lerp(low, high, given / ramp);
}

}  // namespace

Reactions::Reactions(const SpeciesList& species, const std::vector<Vec2>& points, Instant t,
                     const Concentrations& values, const std::vector<Magnitude>& magnitudes)
    : drains_past_zero(species.size(), false) {
  std::vector<double> sizes;
  std::vector<double> ramps;
  for (int k = 0; k < length_of(values); ++k) {
    const double largest = values[k].lpNorm<Eigen::Infinity>();
    sizes.push_back(1e-3 * largest + magnitudes[k].least + 1e-100);
    ramps.push_back(magnitudes[k].is_positive ? ramp_share * largest + magnitudes[k].least + 1e-100 : 0);
  }
  std::vector<double> here(species.size());

  for (int own = 0; own < length_of(species); ++own) {
    const auto& [source, reads] = std::tie(species[own].source, species[own].reads);
    Vector& rate = rates.emplace_back(Vector::Constant(length_of(points), source.is_constant() ? source(0) : 0));
    Concentrations& slope = slopes.emplace_back(reads.size(), rate);
    drains_past_zero[own] = rate[0] < 0;
    for (int point = 0; point < length_of(points) && !source.is_constant(); ++point) try {
        for (const int other : reads)
          here[other] = magnitudes[other].is_positive ? std::max(values[other][point], 0.0) : values[other][point];
        Arguments at = Arguments::at(points[point], t);
        at.more = here;
        const auto source_here = [&] { return ramped(species[own].source, at, species[own].steep, ramps, here); };
        const double plain = rate[point] = source_here();
        if (plain < 0 && values[own][point] < 0) drains_past_zero[own] = true;
        for (int k = 0; k < length_of(reads); ++k) {
          const int other = reads[k];
          const double value = here[other];
          here[other] += difference_share * (std::abs(value) + sizes[other]);
          slope[k][point] = (source_here() - plain) / (here[other] - value);
          here[other] = value;
          rate[point] += slope[k][point] * (values[other][point] - value);
        }
      } catch (const Failure& failure) {
        if (reads.empty()) throw;
        throw StepFailure(failure.what(), failure.remedy());
      }
  }
}

Vector Reactions::own_slope(const SpeciesList& species, int own) const {
  const std::vector<int>& reads = species[own].reads;
  const auto found = std::find(reads.begin(), reads.end(), own);
  return found == reads.end() ? Vector::Zero(rates[own].size()) : slopes[own][found - reads.begin()];
}

}  // namespace rodfsi
