#pragma once

#include <string>
#include <vector>

#include "case/case.h"

namespace rodfsi {

/// The contents of waveforms.json: each fit's figures, and some of its frames with the fit over them.
[[nodiscard]] std::string to_json(const std::vector<TracedBeat>& beats);

}  // namespace rodfsi
