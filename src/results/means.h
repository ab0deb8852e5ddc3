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
  Vec2 displacement = Vec2::Zero();
  std::optional<Vec2> mean_velocity;
};

/// The results of a run so far. A mean is missing until the run has entered the window.
struct Means {
  std::optional<double> dissipation;
  std::vector<BodyResult> bodies;  ///< the rods, and then the rigid ones
  double abrupt_share = 0;         ///< of the dissipation: how much came too soon after a start or a jump for the steps
};

/// Sums up a history, row by row, over a window of time. It refers to the case, which must outlive it.
class Averager {
 public:
  Averager(const Case& simulated, HistoryLayout layout, Vec2 window);

  /// Of all rows that a file has so far.
  [[nodiscard]] static Averager of_history(const Path& history, const Case& simulated, const Vec2& window);

  void add(const HistoryRow& row);
  [[nodiscard]] Means means() const;

  /// A warning if the mean velocity of a free rod is smaller than its likely error.
  [[nodiscard]] std::optional<std::string> doubt() const;

 private:
  /// What is summed up of one rod over the window.
  struct Track {
    Vec2 travel = Vec2::Zero();
    Vec2 center_error = Vec2::Zero();  ///< the sum of the steps' local errors
    double end_errors = 0;             ///< the sum of their sizes at the worse end
    double path = 0;                   ///< of the faster end
    std::array<Box, 2> swings;         ///< of each end about the centre
  };

  void mend_last_jump();
  void add_to_track(int rod, double from, double to);
  [[nodiscard]] double likely_error(int rod) const;

  const Model* model_;
  HistoryLayout layout_;
  Vec2 window_;
  HistoryRow first_;
  std::deque<HistoryRow> recent_;  ///< newest first
  double covered_ = 0;
  double dissipated_ = 0;
  double last_covered_ = 0;  ///< the last step's shares of those
  double last_dissipated_ = 0;
  double abruptly_dissipated_ = 0;
  bool remeshed_ = false;
  std::vector<Track> tracks_;
};

}  // namespace rodfsi
