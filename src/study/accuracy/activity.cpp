#include "study/accuracy/activity.h"

#include <algorithm>

#include "results/folder.h"
#include "results/history.h"

namespace rodfsi {
namespace {

double distance(const HistoryRow& a, const HistoryRow& b, const HistoryLayout::OfRod& rod, int dimensions) {
  double farthest = 0;
  for (const int x : {rod.start, rod.end, rod.center}) {
    double sum = 0;
    for (int k = x; k < x + dimensions; ++k) sum = std::hypot(sum, a[k].value_or(0) - b[k].value_or(0));
    farthest = std::max(farthest, sum);
  }
  return farthest;
}

}  // namespace

Activity read_activity(const Path& folder, const Case& simulated, const Summary& summary) {
  Activity activity{std::vector<Activity::OfRod>(simulated.model.bodies.size())};
  const HistoryLayout layout(read_history_names(folder / files::history), simulated.body_names());
  const Vec2 window = summary.window.value_or(simulated.output.average);
  HistoryRow first;
  HistoryRow opening;
  double before = 0;
  read_history(folder / files::history, [&](const HistoryRow& row) {
    const double t = row[HistoryLayout::t].value_or(0);
    if (first.empty()) first = row;
    if (t <= window.x()) opening = row;
    if (t > 0) activity.dissipation += (t - before) / summary.time * row[layout.dissipation].value_or(0);
    for (int k = 0; k < length_of(activity.rods); ++k) {
      Activity::OfRod& rod = activity.rods[k];
      rod.reach = std::max(rod.reach, distance(row, first, layout.rods[k], simulated.model.dimensions));
      if (before < window.y())
        rod.reach_in_window =
            std::max(rod.reach_in_window, distance(row, opening, layout.rods[k], simulated.model.dimensions));
    }
    before = t;
  });
  return activity;
}

}  // namespace rodfsi
