#include "coupling/passengers/probes.h"

#include <utility>

#include "fluid/sampling.h"

namespace rodfsi {
namespace {

class Probes final : public Passenger {
 public:
  explicit Probes(std::vector<Probe> probes) : probes_(std::move(probes)), samples_(probes_.size()) {}

  void follow(const FlowStep& step) override {
    const FlowSampler sampler(step.grid.mesh, step.grid.shape, step.grid.space);
    for (int k = 0; k < length_of(probes_); ++k) {
      std::optional<FlowSample>& sample = samples_[k] = sampler.at(probes_[k].position, step.flow);
      if (!sample) continue;
      sample->velocity += step.background.velocity(probes_[k].position);
      sample->pressure += step.background.pressure(probes_[k].position);
    }
  }

  void add_columns(Columns& columns) const override {
    for (int k = 0; k < length_of(probes_); ++k) {
      const Columns::Owner probe{"PROBE", probes_[k].name};
      const std::optional<FlowSample>& sample = samples_[k];
      columns.add_pair(
          probe, "velocity", "the fluid's velocity there",
          [&sample] { return sample ? std::optional(sample->velocity) : std::nullopt; }, Timing::rate);
      columns.add(
          probe, "pressure", "the pressure there",
          [&sample] { return sample ? std::optional(sample->pressure) : std::nullopt; }, Timing::rate);
    }
  }

 private:
  std::vector<Probe> probes_;
  std::vector<std::optional<FlowSample>> samples_;  ///< empty inside a body
};

}  // namespace

MakePassenger probes_at(std::vector<Probe> probes) {
  return [probes = std::move(probes)] { return std::make_unique<Probes>(probes); };
}

}  // namespace rodfsi
