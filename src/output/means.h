#pragma once

#include <optional>
#include <vector>

#include "output/history.h"

namespace rodfsi {

struct RodResult {
  Vec2 displacement = Vec2::Zero();
  std::optional<Vec2> mean_velocity;
};

/// The results of a run so far. A mean is missing until the run has entered the window.
struct Means {
  std::optional<double> dissipation;
  std::vector<RodResult> rods;
};

/// Sums up a history, row by row, over a window of time.
class Averager {
 public:
  Averager(const Model& model, Vec2 window);
  void add(const HistoryRow& row);
  [[nodiscard]] Means means() const;

 private:
  int rods_;
  bool trapezoid_;  ///< the rates of bdf2 belong to the end of a step, those of the other schemes to all of it
  Vec2 window_;
  HistoryRow first_;
  HistoryRow last_;
  double covered_ = 0;
  double dissipated_ = 0;
  Eigen::Matrix2Xd travel_;
};

}  // namespace rodfsi
