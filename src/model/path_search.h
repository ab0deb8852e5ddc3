#pragma once

#include "coupling/component.h"
#include "model/model.h"

namespace rodfsi {

/// Keeps a step from carrying a body across a narrow patch of a force or a flow, which neither of its ends would feel.
/// Such a step is tried again up to that patch, where its error shows.
class PathSearch final : public Component {
 public:
  /// `start` gives the coordinates at the start of the step. The model must outlive it.
  PathSearch(const Model& model, std::function<const Vector&()> start) : model_(&model), start_(std::move(start)) {}

  [[nodiscard]] StepReport attempt(const Observation& end) override;

 private:
  const Model* model_;
  std::function<const Vector&()> start_;
};

}  // namespace rodfsi
