#pragma once

#include "case/draft.h"

namespace rodfsi {

/// Chooses each rod's elements and places its nodes. Warns of what they cannot resolve.
void choose_elements(Draft& draft);

/// A warning if the rod has a feature that its nodes cannot resolve.
[[nodiscard]] std::optional<std::string> unresolved_warning(const RodSettings& rod, const std::string& remedy);

}  // namespace rodfsi
