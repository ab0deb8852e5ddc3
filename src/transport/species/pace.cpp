#include "transport/species/pace.h"

#include "core/lagrange.h"

namespace rodfsi {
namespace {

constexpr double safety = 0.85;
/// The most by which each order's step may keep growing and stay zero-stable. The fifth order would be unstable with
/// advection.
constexpr std::array<double, Levels::most> stable_growth{0, 2, 2, 1.55, 1.3};
constexpr double first_change = 0.01;  // of the range, for the step whose error nothing tells
constexpr double least_scale = 1e-3;   // of the largest so far
constexpr double rough_allowance = 5;
constexpr double too_coarse_error = 0.01;

std::vector<double> guess_weights(const Levels& levels, int count, double t) {
  std::vector<double> times(count);
  for (int k = 0; k < count; ++k) times[k] = levels[k].t;
  std::vector<double> weights(count);
  lagrange_weights(times, t, weights);
  return weights;
}

/// What errors count against: how uneven the field is, or if it is even, how far it has come or has yet to fall.
double size_of(const Placement& at, const Vector& values, const Account& account) {
  return std::max(at.rms_about(values, at.usual(values)),
                  std::min(at.rms(values), at.rms_about(values, account.first_usual)));
}

}  // namespace

void Pace::serialize(Archive& archive) {
  archive.section("species pace", order_, started_at_, rough_steps_);
  require_sound(order_ >= 1 && order_ < Levels::most);
}

void Pace::start(const Voyage& voyage) {
  tolerance_ = voyage.tolerance;
  max_step_ = voyage.max_step;
  young_time_ = (max_step_ > 0 ? std::min(max_step_, voyage.end_time / 50) : voyage.end_time / 50) / 4;
  highest_order_ = std::min(voyage.order, Levels::most - 1);
}

/// An adaptive step keeps one level back, to tell its error.
int Pace::order_for(int usable) const {
  return max_step_ > 0 ? std::clamp(usable - 1, 1, order_) : std::min(usable, highest_order_);
}

Pace::Rule Pace::rule(const Levels& levels, const Stride& stride) const {
  const int usable = stride.is_smooth ? levels.count() : 1;
  const int order = order_for(usable);
  // The slope of the polynomial through the new level and `order` old ones.
  Rule rule{{0}, guess_weights(levels, std::min(order + 1, usable), stride.t)};
  const std::vector<double> through_old = guess_weights(levels, order, stride.t);
  for (int k = 0; k < order; ++k) {
    rule.rate.front() += 1 / (stride.t - levels[k].t);
    rule.rate.push_back(-through_old[k] / (stride.t - levels[k].t));
  }
  return rule;
}

Pace::Judgement Pace::judge(const Levels& levels, const Stride& stride, const Placement& at, Level& tried) const {
  const int usable = stride.is_smooth ? levels.count() : 1;
  const double left_of_youth = stride.is_smooth ? youth(stride.t) : young_time_;
  std::vector<double> scales;
  double first_excess = 0;
  for (int k = 0; k < length_of(tried.values); ++k) {
    Account& account = tried.accounts[k];
    const double size = size_of(at, tried.values[k], account);
    const double change = at.rms(tried.values[k] - levels[0].values[k]);
    account.largest_rms = std::max(account.largest_rms, size);
    // Just after a start the change to come stands in for the size.
    scales.push_back(std::max({size, least_scale * account.largest_rms, change * left_of_youth / stride.dt,
                               1e-7 * at.rms(tried.values[k]), 1e-200}));
    const double before = std::max(levels[0].accounts[k].widest, at.rms(levels[0].values[k]));
    if (before > 0) first_excess = std::max(first_excess, change / (first_change * std::max(before, account.widest)));
  }
  if (usable == 1) return {{first_excess <= 1, first_excess <= 1 ? 1 : std::max(0.01, 0.5 / first_excess)}};

  const auto error_at = [&](int order) {
    const std::vector<double> weights = guess_weights(levels, order + 1, stride.t);
    std::pair largest(0.0, 0);
    for (int k = 0; k < length_of(scales); ++k) {
      const Vector surprise = tried.values[k] - blend(levels, weights, [k](const Level& level) -> const Vector& {
                                return level.values[k];
                              });
      largest = std::max(largest, {stride.dt / (stride.t - levels[order].t) * at.rms(surprise) / scales[k], k});
    }
    return largest;
  };
  const int used = order_for(usable);
  if (max_step_ == 0) {
    const auto [error, species] = usable == Levels::most && left_of_youth < 0 ? error_at(used) : std::pair(0.0, 0);
    return {.worst = species, .is_too_coarse = error > too_coarse_error};
  }

  // It goes on with the order, out of this one and its neighbours, that allows the longest step.
  const auto [own_error, worst] = error_at(used);
  const double own = own_error / tolerance_;
  const bool is_accurate = own <= (rough_steps_ > 0 ? rough_allowance : 1);
  Judgement judgement{{is_accurate}, used, worst};
  std::pair<double, double> best{0, -infinity};  // the factor of the step, and then the lack of error
  for (int order = std::max(used - 1, 1); order <= std::min({used + (is_accurate ? 1 : 0), usable - 1, highest_order_});
       ++order) {
    const double excess = order == used ? own : error_at(order).first / tolerance_;
    const std::pair choice(
        std::min({safety * std::pow(excess, -1.0 / (order + 1)), stable_growth[order], max_step_ / stride.dt}),
        -excess);
    if (choice < best) continue;
    best = choice;
    judgement.next_order = order;
  }
  // A step that stays the same keeps the flow's prediction and factorization good.
  const bool may_stay = is_accurate && best.first > (rough_steps_ > 0 ? 0.75 : safety + 0.07);
  judgement.verdict.factor = std::clamp(best.first, may_stay ? 1 : 0.2, is_accurate ? 2 : safety);
  return judgement;
}

void Pace::note_step(const Stride& stride, const Judgement& judgement) {
  if (!stride.is_smooth) started_at_ = stride.t - stride.dt;
  order_ = judgement.next_order;
  rough_steps_ = std::max(rough_steps_ - 1, 0);
}

}  // namespace rodfsi
