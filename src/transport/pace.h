#pragma once

#include "coupling/passengers/passenger.h"

namespace rodfsi {

/// The backward differences in time of a carried field: their order, and their say in the length of the steps.
class Pace {
 public:
  /// The field is kept at no more times than this, newest first.
  static constexpr int most_levels = 5;

  void serialize(Archive& archive, const std::string& section);
  void start(const Voyage& voyage);

  /// The weights of one step: of the new level and the last few in the rate of change, and of those in a guess.
  struct Rule {
    std::vector<double> rate;
    std::vector<double> guess;
  };
  [[nodiscard]] Rule rule(const std::vector<double>& times, const Stride& stride) const;

  struct Judgement {
    Verdict verdict;
    int next_order = 1;
    int worst = 0;               ///< the field with the largest error
    bool is_too_coarse = false;  ///< a constant step leaves that far too large
  };
  /// How far the new level is from the guess with some weights, as a share of its size, and the field that is worst.
  using Surprise = std::pair<double, int>;
  /// Nothing tells the error of a first step, so its change over the one allowed stands in.
  [[nodiscard]] Judgement judge(const std::vector<double>& times, const Stride& stride, double first_excess,
                                const std::function<Surprise(const std::vector<double>&)>& surprise) const;

  void note_step(const Stride& stride, const Judgement& judgement);
  /// The values have been carried over to other cells, which makes their history rough.
  void note_new_cells() { rough_steps_ = most_levels; }

  /// For how much longer the transient after the last start or jump is followed only loosely.
  [[nodiscard]] double youth(double t) const { return started_at_ + young_time_ - t; }
  [[nodiscard]] double youth(const Stride& stride) const { return stride.is_smooth ? youth(stride.t) : young_time_; }

 private:
  [[nodiscard]] int order_for(int usable) const;

  double tolerance_ = 0;
  double max_step_ = 0;
  double young_time_ = 0;
  int highest_order_ = 1;

  int order_ = 1;
  double started_at_ = 0;
  int rough_steps_ = 0;
};

/// The sum of one thing of each of the newest levels, with these weights.
template <class History, class Part>
[[nodiscard]] auto blend(const History& levels, std::span<const double> weights, const Part& part) {
  std::decay_t<decltype(part(levels[0]))> sum = weights[0] * part(levels[0]);
  for (int k = 1; k < length_of(weights); ++k) sum += weights[k] * part(levels[k]);
  return sum;
}

template <class History>
[[nodiscard]] std::vector<double> times_of(const History& levels) {
  std::vector<double> times;
  times.reserve(Pace::most_levels);
  for (const auto& level : levels) times.push_back(level.t);
  return times;
}

}  // namespace rodfsi
