#include <fmt/format.h>

#include <algorithm>

#include "data/trace/tracking.h"

namespace rodfsi {
namespace {

using Frames = std::vector<Tracking::Frame>;

constexpr int least_piece = 4;
constexpr double least_jump = 4;  // times the usual gap

/// Where the points of one time start on another centreline. A body that is only hidden for a stretch goes on ahead.
std::vector<int> starts_of_pieces(const Tracking::Frame& frame) {
  const std::vector<Vec3> points = frame.found();
  std::vector<double> gaps;
  for (std::size_t k = 1; k < points.size(); ++k) gaps.push_back((points[k] - points[k - 1]).norm());
  if (length_of(points) < 2 * least_piece) return {0};
  const double usual = quantile(gaps, 0.75);
  std::vector<int> starts{0};
  for (int k = 0, next = 0, first = 0; k < length_of(frame.points); ++k) {
    if (!frame.points[k].allFinite()) continue;
    const int at = next++;
    if (at - first < least_piece || at + least_piece > length_of(points) || gaps[at - 1] <= least_jump * usual)
      continue;
    const Vec3 jump = points[at] - points[at - 1];
    const double extent = extent_of({points.begin() + first, points.begin() + at});
    const bool goes_on = jump.dot(points[at - 1] - points[at - least_piece]) > 0 &&
                         jump.dot(points[at + least_piece - 1] - points[at]) > 0 && jump.norm() < 2 * extent;
    if (goes_on || jump.norm() < 0.3 * extent) continue;
    starts.push_back(k);
    first = at;
  }
  return starts;
}

/// A few such frames are only badly traced, and the fit leaves them out.
void split_into_pieces(Frames& frames) {
  Frames pieces;
  for (const Tracking::Frame& frame : frames) {
    std::vector<int> starts = starts_of_pieces(frame);
    starts.push_back(length_of(frame.points));
    for (std::size_t k = 1; k < starts.size(); ++k) {
      pieces.push_back({.t = frame.t,
                        .number = frame.number,
                        .line = frame.line,
                        .points = {frame.points.begin() + starts[k - 1], frame.points.begin() + starts[k]}});
    }
  }
  if (20 * (pieces.size() - frames.size()) > frames.size()) frames = std::move(pieces);
}

void require_one_animal(const Tracking& tracking, bool has_numbers) {
  const Frames& frames = tracking.frames;
  for (std::size_t k = 1; k < frames.size(); ++k) {
    const std::vector<Vec3> one = frames[k - 1].found();
    const std::vector<Vec3> other = frames[k].found();
    if (frames[k].t != frames[k - 1].t || one.empty() || other.empty()) continue;
    const double apart = std::min((one.front() - other.front()).norm(), (one.front() - other.back()).norm());
    if (apart < extent_of(one) / 2 && !(has_numbers && frames[k].number == frames[k - 1].number)) continue;
    tracking.fail(frames[k].line,
                  fmt::format("the time {} has more than one centreline, so there are several animals; name the column "
                              "that tells them apart in 'columns.track', and choose one with 'track'",
                              frames[k].t));
  }
}

/// A camera's clock is even. If times that were rounded agree with such a clock, they take its values.
void undo_rounding(Frames& frames) {
  const int count = length_of(frames);
  Eigen::ArrayXd numbers(count);
  Eigen::ArrayXd times(count);
  for (int k = 0; k < count; ++k) {
    numbers[k] = frames[k].number.value_or(k);
    times[k] = frames[k].t;
  }
  numbers -= numbers.mean();
  const double interval = (numbers * (times - times.mean())).sum() / numbers.square().sum();
  const Eigen::ArrayXd even = times.mean() + interval * numbers;
  const double step = grid_step({times.begin(), times.end()}, 0.01 * interval);
  const double error = (even - times).abs().maxCoeff();
  // Whole numbers that skip one now and then are those of frames, of which some are missing.
  const bool may_skip = interval > step && interval < (step < 1 ? 1.3 : 2.5) * step;
  if (!(error <= 0.7 * step) || error < 1e-6 * step || may_skip) return;
  for (int k = 0; k < count; ++k) frames[k].t = even[k];
}

}  // namespace

double grid_step(std::vector<double> values, double least) {
  std::sort(values.begin(), values.end());
  std::vector<double> gaps;
  for (std::size_t k = 1; k < values.size(); ++k) {
    if (values[k] - values[k - 1] > least / 10) gaps.push_back(values[k] - values[k - 1]);
  }
  if (gaps.empty() || !(least > 0)) return 0;
  const double smallest = quantile(gaps, 0);
  for (int parts = 1; smallest / parts >= least && parts <= 100; ++parts) {
    const double step = smallest / parts;
    const auto is_multiple = [&](double gap) { return std::abs(std::remainder(gap, step)) < 0.1 * step; };
    if (std::ranges::all_of(gaps, is_multiple)) return step;
  }
  return 0;
}

void settle_times(Tracking& tracking, const std::optional<std::array<double, 2>>& range) {
  Frames& frames = tracking.frames;
  std::ranges::stable_sort(frames, {}, [](const Tracking::Frame& frame) { return std::pair(frame.t, frame.number); });
  const bool has_numbers =
      std::ranges::all_of(frames, [](const Tracking::Frame& frame) { return frame.number.has_value(); }) &&
      frames.front().number < frames.back().number;
  if (!tracking.is_matrix && tracking.landmarks.empty()) split_into_pieces(frames);
  for (int k = 0; k < length_of(frames) && !has_numbers; ++k) frames[k].number = k;
  if (range) {
    const std::string whole =
        fmt::format("{} to {}", frames.front().number.value_or(0), frames.back().number.value_or(0));
    std::erase_if(
        frames, [&](const Tracking::Frame& frame) { return frame.number < (*range)[0] || frame.number > (*range)[1]; });
    if (frames.empty())
      tracking.fail(1, "its frames are numbered " + whole + ", so 'frames' leaves none; correct that");
  }
  require_one_animal(tracking, has_numbers);
  if (!tracking.is_matrix) undo_rounding(frames);
  const auto shared = std::ranges::adjacent_find(frames, {}, &Tracking::Frame::t);
  if (shared == frames.end()) return;
  tracking.fail(
      shared->line,
      fmt::format("several frames share the time {}, and the times fit no even frame rate; write them with more "
                  "digits, or give 'columns.t' the numbers of the frames and 'time_scale' their interval",
                  shared->t));
}

}  // namespace rodfsi
