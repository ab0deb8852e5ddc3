#pragma once

#include "study/accuracy/assessment.h"

namespace rodfsi {

/// The case with the settings that should bring every bar within `accuracy`, or as close to that as the budget allows.
/// Nothing if the run stands.
[[nodiscard]] std::optional<Case> refine_further(const Path& folder, const Case& simulated, const Summary& summary,
                                                 const Assessment& assessment, const RunHooks& hooks);

/// The case of the round before, for good, since the last one has failed.
[[nodiscard]] Case undo_refining(const Path& folder, const Case& simulated, const Summary& failed);

}  // namespace rodfsi
