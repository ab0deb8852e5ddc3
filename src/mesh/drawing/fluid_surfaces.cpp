#include "mesh/drawing/drawn_domain.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "core/wording.h"
#include "rodfsi/errors.h"

namespace rodfsi {
namespace {

std::vector<std::string> fluid_groups(const std::vector<std::string>& all, std::vector<std::string>& warnings) {
  std::vector<std::string> fluid;
  std::copy_if(all.begin(), all.end(), std::back_inserter(fluid),
               [](const std::string& name) { return folded(name) == "fluid"; });
  if (!fluid.empty()) return fluid;
  if (all.size() < 2) return all;
  std::vector<std::string> shown(std::min<std::size_t>(all.size(), 20));
  std::transform(all.begin(), all.begin() + length_of(shown), shown.begin(), quote);
  warnings.push_back(
      fmt::format("all its physical surfaces count as fluid: {}{}; list those that are in 'domain.surfaces'",
                  fmt::join(shown, ", "), shown.size() < all.size() ? " and more" : ""));
  return all;
}

}  // namespace

std::vector<const Drawing::Surface*> fluid_surfaces(const Drawing& drawing, const std::vector<std::string>& names,
                                                    std::vector<std::string>& warnings) {
  if (drawing.surfaces.empty()) {
    throw InputError(drawing.is_mesh
                         ? "there is no surface; give the geometry a Physical Surface, and mesh it with 'gmsh -2'"
                         : "there is no surface; add a Plane Surface for the fluid");
  }
  std::set<std::string> groups;
  for (const Drawing::Surface& surface : drawing.surfaces) groups.insert(surface.groups.begin(), surface.groups.end());
  const std::vector<std::string> all(groups.begin(), groups.end());
  for (const std::string& name : names) {
    if (groups.contains(name)) continue;
    throw InputError(fmt::format("'domain.surfaces' names {}, which is no physical surface of it; {}", quote(name),
                                 all.empty() ? "it has none, so add one or remove the key" : suggestion(name, all)));
  }
  const std::vector<std::string> chosen = names.empty() ? fluid_groups(all, warnings) : names;
  groups = {chosen.begin(), chosen.end()};

  std::vector<const Drawing::Surface*> fluid;
  std::set<std::multiset<int>> outlines;  // a surface that is drawn twice counts once
  for (const Drawing::Surface& surface : drawing.surfaces) {
    const bool is_chosen =
        groups.empty() || std::any_of(surface.groups.begin(), surface.groups.end(),
                                      [&](const std::string& name) { return groups.contains(name); });
    if (is_chosen && outlines.emplace(surface.curves.begin(), surface.curves.end()).second) fluid.push_back(&surface);
  }
  return fluid;
}

}  // namespace rodfsi
