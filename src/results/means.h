#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "case/case.h"
#include "geometry/plane/box_tree.h"
#include "results/history.h"

namespace rodfsi {

struct BodyResult {
  Vector displacement = Vec2::Zero();  ///< with a value for each dimension, like the next
  std::optional<Vector> mean_velocity;
};

/// The results of a run so far. A mean is missing until the run has entered the window.
struct Means {
  std::optional<double> dissipation;
  std::vector<BodyResult> bodies;  ///< the rods, and then the rigid ones
};

/// Sums up a history, row by row, over a window of time. It refers to the case, which must outlive it.
class Averager {
 public:
  Averager(const Case& simulated, HistoryLayout layout, Vec2 window);

  /// Of all rows that a file has so far.
  [[nodiscard]] static Averager of_history(const Path& history, const Case& simulated, const Vec2& window);

  void add(const HistoryRow& row);
  [[nodiscard]] Means means() const;

 private:
  const Model* model_;
  HistoryLayout layout_;
  Vec2 window_;
  HistoryRow first_;
  std::deque<HistoryRow> recent_;  ///< newest first
  double covered_ = 0;
  double dissipated_ = 0;
  std::vector<Vec3> travels_;  ///< of each body
};

}  // namespace rodfsi
