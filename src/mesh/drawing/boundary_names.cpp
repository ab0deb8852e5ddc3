#include "mesh/drawing/drawn_domain.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/wording.h"
#include "rodfsi/errors.h"

namespace rodfsi {
namespace {

class Namer {
 public:
  Namer(const std::vector<const Drawing::Curve*>& boundary, const Mentions& mentions) : mentions_(mentions) {
    for (int k = 0; k < length_of(boundary); ++k) {
      for (const std::string& group : boundary[k]->groups) members_[group].insert(k);
    }
  }

  [[nodiscard]] std::string name_for(std::vector<std::string> groups, std::vector<std::string>& warnings) const {
    if (groups.empty()) return "wall";
    std::stable_sort(groups.begin(), groups.end(), [&](const std::string& a, const std::string& b) {
      return members_.at(a).size() < members_.at(b).size();
    });
    const std::string* chosen = nullptr;
    for (const std::string& group : groups) {
      if (mention(group) != Mention::none) chosen = chosen == nullptr ? &group : &stronger(*chosen, group, warnings);
    }
    if (chosen == nullptr) return groups.front();
    if (mention(*chosen) != Mention::wall) return *chosen;
    return *std::find_if(groups.begin(), groups.end(), [&](const std::string& group) {
      return group == *chosen || (mention(group) != Mention::other_condition && lies_within(group, *chosen));
    });
  }

 private:
  [[nodiscard]] Mention mention(const std::string& group) const {
    const auto found = mentions_.find(group);
    return found == mentions_.end() ? Mention::none : found->second;
  }

  [[nodiscard]] bool lies_within(const std::string& inner, const std::string& outer) const {
    const std::set<int>& few = members_.at(inner);
    const std::set<int>& many = members_.at(outer);
    return few.size() < many.size() && std::includes(many.begin(), many.end(), few.begin(), few.end());
  }

  [[nodiscard]] const std::string& stronger(const std::string& smaller, const std::string& larger,
                                            std::vector<std::string>& warnings) const {
    const bool smaller_is_wall = mention(smaller) == Mention::wall;
    const bool larger_is_wall = mention(larger) == Mention::wall;
    if (lies_within(smaller, larger) || (smaller_is_wall && larger_is_wall)) return smaller;
    const std::string clash =
        fmt::format("the physical curves {} and {} share a curve, and the case gives each a condition", quote(smaller),
                    quote(larger));
    if (!smaller_is_wall && !larger_is_wall)
      throw InputError(clash + "; take the curve out of one, or leave one out of 'domain.boundaries'");
    const std::string& winner = smaller_is_wall ? larger : smaller;
    const std::string warning = fmt::format("{}; that of {} holds there", clash, quote(winner));
    if (std::find(warnings.begin(), warnings.end(), warning) == warnings.end()) warnings.push_back(warning);
    return winner;
  }

  const Mentions& mentions_;
  std::map<std::string, std::set<int>> members_;
};

}  // namespace

std::vector<std::string> boundary_names(const std::vector<const Drawing::Curve*>& boundary, const Mentions& mentions,
                                        std::vector<std::string>& warnings) {
  const Namer namer(boundary, mentions);
  std::map<std::vector<std::string>, std::string> known;
  std::vector<std::string> names;
  for (const Drawing::Curve* curve : boundary) {
    if (!known.contains(curve->groups)) known[curve->groups] = namer.name_for(curve->groups, warnings);
    names.push_back(known[curve->groups]);
  }
  return names;
}

}  // namespace rodfsi
