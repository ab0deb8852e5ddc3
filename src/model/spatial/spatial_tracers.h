#pragma once

#include "core/time/time_levels.h"
#include "coupling/component.h"
#include "model/spatial/whole_flow.h"

namespace rodfsi {

/// Points that go with a flow in space. Within a step, the bodies and their forces are polynomials through the last
/// few.
class SpatialTracers final : public Component {
 public:
  /// The model must outlive it. Its columns can be listed before it is attached.
  explicit SpatialTracers(const Model& model);
  void attach(FlowMaker make_flow, double tolerance) {
    make_flow_ = std::move(make_flow);
    tolerance_ = tolerance;
  }

  void serialize(Archive& archive) override;
  void start(const Observation& now) override;
  [[nodiscard]] StepReport attempt(const Observation& end) override;
  void commit(const Observation& end) override;
  void add_columns(Columns& columns) const override;

  [[nodiscard]] std::vector<PointSet> point_sets(FrameTime time) const;

 private:
  struct Level {
    double t = 0;
    Vector q;
    Vector flow;  ///< empty before a start or a jump

    static auto fields(auto& v) { return std::tie(v.t, v.q, v.flow); }
  };

  /// From the start of a step to a share of it.
  [[nodiscard]] Vector moved(Vector places, const Step& step, double up_to) const;

  const Model* model_;
  FlowMaker make_flow_;
  double tolerance_ = 0;
  Vector first_;  ///< x, y and z of each, like the next three
  Vector before_;
  Vector places_;
  Vector tried_;
  Step step_;
  TimeLevels<Level> levels_;
  TimeLevels<Level> tried_levels_;
};

}  // namespace rodfsi
