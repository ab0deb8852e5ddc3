#pragma once

#include "transport/species/levels.h"

namespace rodfsi {

/// The species' backward differences in time: their order, and their say in the length of the steps.
class Pace {
 public:
  void serialize(Archive& archive);
  void start(const Voyage& voyage);

  /// The weights of one step: of the new level and the last few in the rate of change, and of those in a guess.
  struct Rule {
    std::vector<double> rate;
    std::vector<double> guess;
  };
  [[nodiscard]] Rule rule(const Levels& levels, const Stride& stride) const;

  struct Judgement {
    Verdict verdict;
    int next_order = 1;
    int worst = 0;               ///< the species with the largest error
    bool is_too_coarse = false;  ///< a constant step leaves that far too large
  };
  /// It notes the size of each species in the accounts.
  [[nodiscard]] Judgement judge(const Levels& levels, const Stride& stride, const Placement& at, Level& tried) const;

  void note_step(const Stride& stride, const Judgement& judgement);
  /// The values have been carried over to other cells, which makes their history rough.
  void note_new_cells() { rough_steps_ = Levels::most; }

  /// For how much longer the transient after the last start or jump is followed only loosely.
  [[nodiscard]] double youth(double t) const { return started_at_ + young_time_ - t; }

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
template <class Part>
[[nodiscard]] auto blend(const Levels& levels, std::span<const double> weights, const Part& part) {
  std::decay_t<decltype(part(levels[0]))> sum = weights[0] * part(levels[0]);
  for (int k = 1; k < length_of(weights); ++k) sum += weights[k] * part(levels[k]);
  return sum;
}

}  // namespace rodfsi
