#include "mesh/geo_file.h"

#include <fmt/core.h>
#include <gmsh.h>

#include <algorithm>
#include <cstdlib>
#include <list>
#include <regex>

#include "core/errors.h"
#include "core/files.h"
#include "mesh/geo_guard.h"
#include "mesh/gmsh_session.h"

namespace rodfsi {
namespace {

constexpr int chords_per_curve = 1024;

/// The script alone in a new folder: Gmsh also runs NAME.geo.opt if that lies beside the file that it opens.
class ScratchCopy {
 public:
  explicit ScratchCopy(const std::string& text) {
    std::error_code ignored;
    const Path temporary = std::filesystem::temp_directory_path(ignored);
    folder_ = (temporary.empty() ? Path("/tmp") : temporary) / "rodfsi-XXXXXX";
    if (mkdtemp(folder_.data()) == nullptr) fail_to_write(folder_, errno);
    write_file(path(), text);
  }
  ScratchCopy(const ScratchCopy&) = delete;
  ScratchCopy& operator=(const ScratchCopy&) = delete;
  ~ScratchCopy() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }
  [[nodiscard]] std::string path() const { return folder_ + "/domain.geo"; }

 private:
  std::string folder_;
};

std::vector<Vec2> curve_points(int curve) {
  std::string type;
  gmsh::model::getType(1, curve, type);
  std::vector<double> from;
  std::vector<double> to;
  gmsh::model::getParametrizationBounds(1, curve, from, to);
  const int chords = type == "Line" ? 1 : chords_per_curve;
  std::vector<double> parameters;
  for (int k = 0; k <= chords; ++k) parameters.push_back(std::lerp(from.at(0), to.at(0), 1.0 * k / chords));
  std::vector<double> xyz;
  gmsh::model::getValue(1, curve, parameters, xyz);
  std::vector<Vec2> points;
  for (std::size_t k = 0; k < xyz.size(); k += 3) {
    if (std::abs(xyz[k + 2] - xyz[2]) > 1e-9 * std::hypot(xyz[k] - xyz[0], xyz[k + 1] - xyz[1])) {
      throw InputError(fmt::format("curve {} leaves the x-y plane; give every point z = 0", curve));
    }
    points.emplace_back(xyz[k], xyz[k + 1]);
  }
  return points;
}

int boundary_of_curve(int curve, const GuardedGeo& geo, std::vector<Boundary>& boundaries) {
  std::vector<int> groups;
  gmsh::model::getPhysicalGroupsForEntity(1, curve, groups);
  if (groups.size() > 1) throw InputError(fmt::format("curve {} is in several physical curves; keep it in one", curve));
  std::string name = "wall";
  if (!groups.empty()) {
    gmsh::model::getPhysicalName(1, groups[0], name);
    if (name.empty()) name = std::to_string(groups[0]);
    if (geo.strings.contains(name)) name = geo.strings.at(name);
  }
  const auto found =
      std::find_if(boundaries.begin(), boundaries.end(), [&](const Boundary& b) { return b.name == name; });
  if (found != boundaries.end()) return static_cast<int>(found - boundaries.begin());
  boundaries.push_back({.name = name});
  return length_of(boundaries) - 1;
}

/// Takes the sides of one closed loop out of the list.
std::vector<Side> take_loop(std::list<Side>& sides) {
  std::vector<Side> loop{sides.front()};
  sides.pop_front();
  while (true) {
    const std::vector<Vec2>& last = loop.back().points;
    const double tolerance = 1e-3 * (last.back() - last[last.size() - 2]).norm();
    const auto joins = [&](const Vec2& point) { return (point - last.back()).norm() <= tolerance; };
    if (joins(loop.front().points.front())) return loop;
    const auto next = std::find_if(sides.begin(), sides.end(), [&](const Side& side) {
      return joins(side.points.front()) || joins(side.points.back());
    });
    if (next == sides.end()) throw InputError("the surface's boundary is not closed; join its curves end to end");
    if (!joins(next->points.front())) std::reverse(next->points.begin(), next->points.end());
    loop.push_back(*next);
    sides.erase(next);
  }
}

void require_simple(const Loop& loop) {
  const int count = length_of(loop.points());
  std::vector<int> next(count);
  for (int k = 0; k < count; ++k) next[k] = (k + 1) % count;
  if (count < 3) throw InputError("a curve loop encloses no area; give it three or more corners");
  if (const auto crossing = find_crossing(loop.points(), next)) {
    const Vec2 near = loop.segment(crossing->first).nearest(loop.segment(crossing->second).at(0.5));
    throw InputError(fmt::format("the outline crosses itself near [{:.4g}, {:.4g}]; check the order of its points",
                                 near.x(), near.y()));
  }
}

Domain domain_of_model(const GuardedGeo& geo) {
  gmsh::vectorpair surfaces;
  gmsh::model::getEntities(surfaces, 2);
  if (surfaces.empty()) throw InputError("there is no surface; add a Plane Surface for the fluid");
  gmsh::vectorpair curves;
  gmsh::model::getBoundary(surfaces, curves, true, false);

  Domain domain;
  std::list<Side> sides;
  for (const auto& [dimension, tag] : curves) {
    sides.push_back({boundary_of_curve(std::abs(tag), geo, domain.boundaries), curve_points(std::abs(tag))});
  }
  if (sides.empty()) throw InputError("the surface has no boundary; add a Plane Surface for the fluid");
  std::vector<std::vector<Side>> loops;
  while (!sides.empty()) loops.push_back(take_loop(sides));
  const auto area = [](const std::vector<Side>& loop) { return signed_area(Loop(loop, Loop::Fluid::inside).points()); };
  std::iter_swap(loops.begin(), std::max_element(loops.begin(), loops.end(),
                                                 [&](const auto& a, const auto& b) { return area(a) < area(b); }));
  for (const std::vector<Side>& loop : loops) {
    domain.loops.emplace_back(loop, domain.loops.empty() ? Loop::Fluid::inside : Loop::Fluid::outside);
    require_simple(domain.loops.back());
  }

  // A name that only holes have is an obstacle.
  for (int boundary = 0; boundary < length_of(domain.boundaries); ++boundary) {
    const auto has_it = [&](const std::vector<Side>& loop) {
      return std::any_of(loop.begin(), loop.end(), [&](const Side& side) { return side.boundary == boundary; });
    };
    const auto first = std::find_if(loops.begin(), loops.end(), has_it) - loops.begin();
    if (first > 0) domain.boundaries[boundary].obstacle_center = centroid(domain.loops[first].points());
  }
  return domain;
}

}  // namespace

Domain read_geo(const std::string& text, const std::string& file_name) {
  const GuardedGeo geo = guard_geo(text, file_name);
  const ScratchCopy copy(geo.text);
  const GmshSession session;
  std::string error;
  try {
    gmsh::open(copy.path());
    error = GmshSession::first_error();
    if (error.empty()) return domain_of_model(geo);
  } catch (const std::string& thrown) {
    error = thrown;
  } catch (const InputError& thrown) {
    throw InputError(fmt::format("{}: {}", file_name, thrown.what()));
  }
  std::smatch located;
  const bool has_line = std::regex_search(error, located, std::regex(R"(line (\d+) ?: (.*))"));
  throw InputError(fmt::format("{}:{} Gmsh cannot read it: {}; open the file in Gmsh to mend it", file_name,
                               has_line ? located.str(1) + ":" : "", has_line ? located.str(2) : error));
}

}  // namespace rodfsi
