#pragma once

#include <optional>

#include "model/model.h"
#include "model/settling/pose.h"
#include "stepping/state.h"

namespace rodfsi {

/// Tells when a beat repeats: each body's shape at a few phases, the stride of each free one, and the variables. A
/// cycle ends a known period after it began, or else when the shapes come back through the plane that they left at
/// right angles.
class PeriodWatch {
 public:
  PeriodWatch(const Model& model, const Vector& initial, double tolerance);

  /// After each step. Returns the period once the beat has settled.
  [[nodiscard]] std::optional<double> settled_period(const State& state);

  void serialize(Archive& archive);

 private:
  struct Cycle {
    Vector shapes;  ///< at each phase, one after the other
    Vector stride;
    Vector inner;  ///< at its end
    Vector gain;   ///< of that

    static auto fields(auto& v) { return std::tie(v.shapes, v.stride, v.inner, v.gain); }
  };

  [[nodiscard]] Pose pose_at(const State& state, double t) const;
  [[nodiscard]] std::optional<double> end_of_cycle(const State& state) const;
  void note_phases(const State& state, double up_to);
  void end_cycle(const State& state, double t);
  void begin_cycle(const State& state, double t);
  [[nodiscard]] bool repeats(double t) const;

  const Model* model_;
  double tolerance_;
  std::vector<std::pair<int, int>> variables_;  ///< the first inner value of each, and how many it has

  Vector start_inner_;
  double last_time_ = 0;
  double began_ = 0;
  int steps_ = 0;
  Pose first_;
  Vector first_inner_;
  Vector heading_;  ///< of the shapes then
  Vector shapes_;   ///< at the phases so far
  double amplitude_ = 0;
  Vector swings_;              ///< of the inner values
  double usual_period_ = 0;    ///< which the phases are shares of
  std::vector<Cycle> cycles_;  ///< newest first
};

}  // namespace rodfsi
