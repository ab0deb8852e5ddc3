#include "transport/species/reactions.h"

namespace rodfsi {
namespace {

constexpr double difference_share = 1e-7;

}  // namespace

Reactions::Reactions(const SpeciesList& species, const std::vector<Vec2>& points, Instant t,
                     const Concentrations& values, const std::vector<Magnitude>& magnitudes)
    : drains_past_zero(species.size(), false) {
  std::vector<double> sizes;
  sizes.reserve(values.size());
  for (int k = 0; k < length_of(values); ++k)
    sizes.push_back(1e-3 * values[k].lpNorm<Eigen::Infinity>() + magnitudes[k].least + 1e-100);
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
        const double plain = rate[point] = source(at);
        if (plain < 0 && values[own][point] < 0) drains_past_zero[own] = true;
        for (int k = 0; k < length_of(reads); ++k) {
          const int other = reads[k];
          const double value = here[other];
          here[other] += difference_share * (std::abs(value) + sizes[other]);
          slope[k][point] = (source(at) - plain) / (here[other] - value);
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
