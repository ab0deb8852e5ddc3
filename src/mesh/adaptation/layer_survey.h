#pragma once

#include "mesh/adaptation/wanted_sizes.h"
#include "mesh/sizing/survey.h"

namespace rodfsi {

struct LayerSurvey {
  std::vector<SizeSource> sources;
  double excess = 0;  ///< the most by which a cell is thicker than those ask
  Vec2 place = Vec2::Zero();
};

/// Surveys a field along the normal of each wall's edge, through the cells on that, for features that run along it.
/// There is one patch for each cell.
[[nodiscard]] LayerSurvey survey_layers(const SurveyedField& field, const FramedMesh& at,
                                        const std::vector<Patch>& cells, const SurveySettings& settings);

}  // namespace rodfsi
