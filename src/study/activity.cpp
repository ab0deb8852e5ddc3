#include "study/activity.h"

#include <algorithm>

#include "output/folder.h"
#include "output/history.h"

namespace rodfsi {
namespace {

double distance(const HistoryRow& a, const HistoryRow& b, int rod) {
  double farthest = 0;
  for (const int x : {column::start_x(rod), column::end_x(rod), column::center_x(rod)}) {
    farthest = std::max(farthest,
                        std::hypot(a[x].value_or(0) - b[x].value_or(0), a[x + 1].value_or(0) - b[x + 1].value_or(0)));
  }
  return farthest;
}

}  // namespace

Activity read_activity(const Path& folder, const Case& simulated) {
  Activity activity{std::vector<Activity::OfRod>(simulated.model.rods.size())};
  const Vec2& window = simulated.output.average;
  HistoryRow first;
  HistoryRow opening;
  double before = 0;
  read_history(folder / files::history, [&](const HistoryRow& row) {
    const double t = row[column::t].value_or(0);
    if (first.empty()) first = row;
    if (t <= window.x()) opening = row;
    if (t > 0) activity.dissipation += (t - before) / simulated.model.time.end * row[column::dissipation].value_or(0);
    for (int k = 0; k < length_of(activity.rods); ++k) {
      Activity::OfRod& rod = activity.rods[k];
      rod.reach = std::max(rod.reach, distance(row, first, k));
      if (before < window.y()) rod.reach_in_window = std::max(rod.reach_in_window, distance(row, opening, k));
    }
    before = t;
  });
  return activity;
}

}  // namespace rodfsi
