#include "transport/pace.h"

#include "core/lagrange.h"

namespace rodfsi {
namespace {

constexpr double safety = 0.85;
/// The most by which each order's step may keep growing and stay zero-stable. The fifth order would be unstable with
/// advection.
constexpr std::array<double, Pace::most_levels> stable_growth{0, 2, 2, 1.55, 1.3};
constexpr double rough_allowance = 5;
constexpr double too_coarse_error = 0.01;

std::vector<double> guess_weights(const std::vector<double>& times, int count, double t) {
  std::vector<double> weights(count);
  lagrange_weights(std::span(times).first(count), t, weights);
  return weights;
}

}  // namespace

void Pace::serialize(Archive& archive, const std::string& section) {
  archive.section(section, order_, started_at_, rough_steps_);
  require_sound(order_ >= 1 && order_ < most_levels);
}

void Pace::start(const Voyage& voyage) {
  tolerance_ = voyage.tolerance;
  max_step_ = voyage.max_step;
  young_time_ = (max_step_ > 0 ? std::min(max_step_, voyage.end_time / 50) : voyage.end_time / 50) / 4;
  highest_order_ = std::min(voyage.order, most_levels - 1);
}

/// An adaptive step keeps one level back, to tell its error.
int Pace::order_for(int usable) const {
  return max_step_ > 0 ? std::clamp(usable - 1, 1, order_) : std::min(usable, highest_order_);
}

Pace::Rule Pace::rule(const std::vector<double>& times, const Stride& stride) const {
  const int usable = stride.is_smooth ? length_of(times) : 1;
  const int order = order_for(usable);
  // The slope of the polynomial through the new level and `order` old ones.
  Rule rule{{0}, guess_weights(times, std::min(order + 1, usable), stride.t)};
  const std::vector<double> through_old = guess_weights(times, order, stride.t);
  for (int k = 0; k < order; ++k) {
    rule.rate.front() += 1 / (stride.t - times[k]);
    rule.rate.push_back(-through_old[k] / (stride.t - times[k]));
  }
  return rule;
}

Pace::Judgement Pace::judge(const std::vector<double>& times, const Stride& stride, double first_excess,
                            const std::function<Surprise(const std::vector<double>&)>& surprise) const {
  const int usable = stride.is_smooth ? length_of(times) : 1;
  if (usable == 1) return {{first_excess <= 1, first_excess <= 1 ? 1 : std::max(0.01, 0.5 / first_excess)}};

  const auto error_at = [&](int order) {
    const auto [size, field] = surprise(guess_weights(times, order + 1, stride.t));
    return Surprise(stride.dt / (stride.t - times[order]) * size, field);
  };
  const int used = order_for(usable);
  if (max_step_ == 0) {
    const auto [error, field] = usable == most_levels && youth(stride) < 0 ? error_at(used) : std::pair(0.0, 0);
    return {.worst = field, .is_too_coarse = error > too_coarse_error};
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
