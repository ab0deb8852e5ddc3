#pragma once

#include "case/case.h"
#include "core/archive.h"

namespace rodfsi {

/// The case that a run began with.
struct StoredCase {
  Settings settings;
  RodNodes nodes;
  RefinedSettings refined;

  [[nodiscard]] static StoredCase of(const Case& simulated);
  void serialize(Archive& archive) {
    archive.section("case", settings, nodes);
    if (archive.is_loading() ? !archive.lacks("refined") : refined.rounds > 0) archive.section("refined", refined);
  }

  struct Differences {
    std::vector<std::string> keys;       ///< those that make it another case
    std::vector<std::string> overrides;  ///< they give automatic and refined keys their stored values
  };
  [[nodiscard]] Differences differences_from(const Case& now) const;

  /// Throws a DamagedCheckpoint unless the nodes could be those of its rods.
  void require_nodes_fit(const Case& now) const;
};

/// Empty if the case lacks the key.
[[nodiscard]] std::string meaning_of(const Settings& settings, const std::string& key);
[[nodiscard]] bool is_automatic(const Settings& settings, const std::string& key);

/// A case that has been read again with a stored one's choices still counts them as chosen, as it did `before`.
void mark_as_chosen(Case& again, const Settings& before);

}  // namespace rodfsi
