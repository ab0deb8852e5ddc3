#pragma once

#include <optional>

#include "case/case.h"
#include "output/checkpoint.h"
#include "output/folder.h"
#include "study/run.h"

namespace rodfsi {

/// The newest checkpoint in the folder that is whole and matches its history, if there is one. Throws a CannotResume
/// if the case has other physics. Defaults that only a later end time has changed are set back in `simulated`.
[[nodiscard]] std::optional<Checkpoint> find_checkpoint(const ResultFolder& folder, const RunRequest& request,
                                                        Case& simulated, const Stepper::Notify& notify);

/// Whether the case asks for the same means as the checkpoint's run did.
[[nodiscard]] bool same_output(const Checkpoint& checkpoint, const Case& simulated);

}  // namespace rodfsi
