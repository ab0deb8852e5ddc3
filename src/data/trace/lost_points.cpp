#include <fmt/format.h>

#include <algorithm>

#include "core/wording.h"
#include "data/trace/tracking.h"

namespace rodfsi {
namespace {

const Vec3 lost_point = Vec3::Constant(std::numeric_limits<double>::quiet_NaN());

/// Trackers' scores have no common scale, so the default is half of the usual one.
double least_score(const Tracking& tracking, std::optional<double> given) {
  std::vector<double> scores;
  for (const Tracking::Frame& frame : tracking.frames) {
    for (std::size_t k = 0; k < frame.scores.size(); ++k) {
      if (frame.scores[k] > 0 && frame.points[k].allFinite()) scores.push_back(frame.scores[k]);
    }
  }
  if (given && scores.empty()) tracking.fail(1, "the file has no scores; remove 'min_score'");
  return given.value_or(scores.empty() ? -infinity : quantile(scores, 0.75) / 2);
}

/// Trackers write 0,0 or -1,-1 or the like for a point that they have lost. A real one lies next to its neighbours.
void mark_placeholders(std::vector<Vec3>& points, bool keeps_first) {
  std::vector<int> real;
  std::vector<double> gaps;
  for (int k = 0; k < length_of(points); ++k) {
    if (!points[k].allFinite() || points[k].x() == points[k].y()) continue;
    if (!real.empty()) gaps.push_back((points[k] - points[real.back()]).norm() / (k - real.back()));
    real.push_back(k);
  }
  if (gaps.empty()) return;
  const double reach = 3 * quantile(gaps, 0.9);
  const std::vector<Vec3> written = points;
  for (int k = keeps_first ? 1 : 0; k < length_of(points); ++k) {
    if (points[k].x() != points[k].y()) continue;
    // A body may also lie along the diagonal, but then its points differ.
    const auto is_next_to = [&](int other) {
      return other >= 0 && other < length_of(points) && written[other] != written[k] &&
             (written[other] - written[k]).norm() < reach;
    };
    if (!is_next_to(k - 1) && !is_next_to(k + 1)) points[k] = lost_point;
  }
}

/// A tracker's slip lies far from both of its neighbours, which lie close to each other.
void mark_spikes(Tracking::Frame& frame) {
  const std::vector<Vec3> found = frame.found();
  if (found.size() < 3) return;
  const double least = 0.04 * extent_of(found);
  Vec3 last = found.front();
  std::size_t k = 0;
  for (Vec3& point : frame.points) {
    if (!point.allFinite()) continue;
    ++k;
    if (k == 1 || k == found.size()) continue;
    const double detour = std::min((point - last).norm(), (point - found[k]).norm());
    if (detour < least + 2 * (found[k] - last).norm()) {
      last = point;
    } else {
      point = lost_point;
    }
  }
}

/// Without it, the filament would be a shorter one.
void require_ends(const Tracking& tracking) {
  if (tracking.landmarks.empty()) return;
  const auto count_with = [&](auto&& has_it) { return std::ranges::count_if(tracking.frames, has_it); };
  const auto seen = count_with([](const Tracking::Frame& frame) { return frame.found().size() > 2; });
  for (const bool is_first : {true, false}) {
    const auto with_end = count_with([&](const Tracking::Frame& frame) {
      return (is_first ? frame.points.front() : frame.points.back()).allFinite();
    });
    if (4 * with_end >= seen) continue;
    tracking.fail(
        tracking.frames.front().line,
        fmt::format("the landmark {} is lost or has a low score in {} of {} frames; list the others in "
                    "'landmarks', or lower 'min_score'",
                    quote(is_first ? tracking.landmarks.front() : tracking.landmarks.back()), seen - with_end, seen));
  }
}

}  // namespace

void mark_lost_points(Tracking& tracking, std::optional<double> min_score) {
  const double least = least_score(tracking, min_score);
  // A base that is at the origin in every frame has been put there.
  const bool has_fixed_base = std::ranges::all_of(tracking.frames, [](const Tracking::Frame& frame) {
    return frame.points.empty() || !frame.points.front().allFinite() || frame.points.front().isZero(0);
  });
  for (Tracking::Frame& frame : tracking.frames) {
    for (std::size_t k = 0; k < frame.scores.size(); ++k) {
      if (frame.scores[k] < least) frame.points[k] = lost_point;
    }
    mark_placeholders(frame.points, has_fixed_base);
    mark_spikes(frame);
  }
  require_ends(tracking);
}

}  // namespace rodfsi
