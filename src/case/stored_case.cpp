#include "case/stored_case.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace rodfsi {
namespace {

bool may_change(const std::string& key) {
  return key == "time.end" || key == "time.max_step" || key == "output.every" || key == "output.average" ||
         key == "output.directory" || key == "time.until" || key == "time.period" || key.starts_with("output.results.");
}

/// What held in a run that is older than the key, if that is not its default.
const char* value_before_key(const std::string& key) {
  if (key == "accuracy") return "off";
  return key.starts_with("rods.") && key.ends_with(".integration") ? "full" : nullptr;
}

}  // namespace

std::string meaning_of(const Settings& settings, const std::string& key) {
  const auto found = settings.find(key);
  if (found == settings.end()) return "";
  const std::string& meaning = found->second.meaning;
  return meaning.substr(0, meaning.find_last_not_of(' ') + 1);
}

bool is_automatic(const Settings& settings, const std::string& key) {
  return settings.contains(key) && settings.at(key).automatic;
}

void mark_as_chosen(Case& again, const Settings& before) {
  for (auto& [key, setting] : again.settings) setting.automatic = is_automatic(before, key);
}

StoredCase StoredCase::of(const Case& simulated) {
  StoredCase stored{.settings = simulated.settings, .refined = simulated.refined};
  for (const RodSettings& rod : simulated.rods) stored.nodes.push_back(rod.fitted_nodes);
  return stored;
}

StoredCase::Differences StoredCase::differences_from(const Case& now) const {
  std::set<std::string> keys;
  for (const auto& [key, setting] : settings) keys.insert(key);
  for (const auto& [key, setting] : now.settings) keys.insert(key);
  Differences found;
  if (settings.contains("time.end") != now.settings.contains("time.end")) found.keys.emplace_back("time");
  std::vector<std::string> parameters;  // they matter only through the keys that use them
  for (const std::string& key : keys) {
    if (meaning_of(settings, key) == meaning_of(now.settings, key)) continue;
    if (const auto chosen = refined.keys.find(key);
        chosen != refined.keys.end() &&
        (is_automatic(now.settings, key) ||
         meaning_of(now.settings, key) == meaning_of({{key, chosen->second.given}}, key))) {
      found.overrides.push_back(key + "=" + chosen->second.value);
      continue;
    }
    const bool was_given = settings.contains(key) && !is_automatic(settings, key);
    if (may_change(key) || (key == "accuracy" && (was_given || !is_automatic(now.settings, key)))) continue;
    // The run may be older than a key.
    if (!settings.contains(key)) {
      const Setting& setting = now.settings.at(key);
      const char* before = value_before_key(key);
      if (before != nullptr && setting.automatic) found.overrides.push_back(key + "=" + before);
      if (setting.automatic || setting.defaulted || (before != nullptr && meaning_of(now.settings, key) == before))
        continue;
    }
    if (is_automatic(settings, key) && is_automatic(now.settings, key)) {
      found.overrides.push_back(key + "=" + meaning_of(settings, key));
    } else {
      (key.starts_with("parameters.") ? parameters : found.keys).push_back(key);
    }
  }
  if (found.keys.empty()) return found;
  for (const DataCopy& copy : now.data)
    std::replace(found.keys.begin(), found.keys.end(), copy.key, "the contents of " + copy.key);
  found.keys.insert(found.keys.begin(), parameters.begin(), parameters.end());
  return found;
}

void StoredCase::require_nodes_fit(const Case& now) const {
  for (std::size_t k = 0; k < std::min(nodes.size(), now.rods.size()); ++k) {
    const std::vector<double>& s = nodes[k];
    require_sound(s.empty() || (s.size() > 1 && s.front() == 0 && s.back() == now.rods[k].length &&
                                std::adjacent_find(s.begin(), s.end(), std::greater_equal<>()) == s.end()),
                  "its elements do not fit the case");
  }
}

}  // namespace rodfsi
