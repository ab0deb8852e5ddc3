#include "data/trace/trace.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "core/limits.h"
#include "core/wording.h"
#include "data/trace/tracking.h"
#include "input/text.h"
#include "rodfsi/errors.h"

namespace rodfsi {
namespace {

constexpr std::size_t least_points = 4;
constexpr int least_frames = 5;

/// Positive if the two run the same way.
double agreement(const std::vector<Vec3>& points, const std::vector<Vec3>& earlier) {
  const double kept = std::min((points.front() - earlier.front()).norm(), (points.back() - earlier.back()).norm());
  const double swapped = std::min((points.front() - earlier.back()).norm(), (points.back() - earlier.front()).norm());
  // Ends that have stayed tell most. A swimmer that has gone far still points the same way.
  const double near = 0.15 * extent_of(points);
  if (std::min(kept, swapped) < near && std::max(kept, swapped) > 2 * near) return (swapped - kept) / (swapped + kept);
  const auto heading = [](const std::vector<Vec3>& line) -> Vec3 {
    const std::size_t quarter = line.size() / 4;
    return (line.back() - line.front() + line[line.size() - 1 - quarter] - line[quarter]).normalized();
  };
  return heading(points).dot(heading(earlier));
}

/// Each frame takes the direction of those before it. The base is then the end that most frames start with. Returns
/// how many were turned round.
int orient(std::vector<Tracking::Frame>& frames) {
  int reversed = 0;
  for (int k = 1; k < length_of(frames); ++k) {
    double sum = 0;
    for (int j = std::max(k - 3, 0); j < k; ++j) sum += agreement(frames[k].found(), frames[j].found());
    if (sum >= 0) continue;
    std::ranges::reverse(frames[k].points);
    ++reversed;
  }
  if (2 * reversed <= length_of(frames)) return reversed;
  for (Tracking::Frame& frame : frames) std::ranges::reverse(frame.points);
  return length_of(frames) - reversed;
}

/// Eyes and fins are landmarks too, and a tracker lists them in any order.
void require_landmarks_in_line(const Tracking& tracking) {
  for (int k = 1; k + 1 < length_of(tracking.landmarks); ++k) {
    int lead = 0;
    for (const Tracking::Frame& frame : tracking.frames) {
      if (frame.points.size() != tracking.landmarks.size()) continue;
      const Vec3 before = frame.points[k] - frame.points[k - 1];
      const Vec3 after = frame.points[k + 1] - frame.points[k];
      const double turn = std::atan2(before.cross(after).norm(), before.dot(after));
      if (!std::isnan(turn)) lead += std::abs(turn) > 80 * degree ? 1 : -1;
    }
    if (lead <= 0) continue;
    tracking.fail(tracking.frames.front().line,
                  fmt::format("the line through the landmarks doubles back at {}; list those on the centreline in "
                              "'landmarks', from the base to the tip",
                              quote(tracking.landmarks[k])));
  }
}

int first_found(const Tracking::Frame& frame) {
  return static_cast<int>(std::ranges::find_if(frame.points, [](const Vec3& point) { return point.allFinite(); }) -
                          frame.points.begin());
}

/// Nothing if its base is lost, since nothing then tells where along the rod the rest lies.
std::optional<Trace::Frame> without_lost_points(const Tracking::Frame& written, int first_place) {
  if (first_found(written) > first_place + length_of(written.points) / 40) return std::nullopt;
  return Trace::Frame{written.t, written.found(), !written.points.back().allFinite()};
}

double rounding_of(const Trace& trace) {
  std::vector<double> offsets;
  std::vector<double> extents;
  for (const Trace::Frame& frame : trace.frames) {
    extents.push_back(extent_of(frame.points));
    for (const Vec3& point : frame.points) {
      const Vec3 offset = point - frame.points.front();
      offsets.insert(offsets.end(), {offset.x(), offset.y()});
    }
  }
  return grid_step(std::move(offsets), 2e-4 * quantile(extents, 0.5));
}

Trace trace_of(Tracking tracking, const TraceSettings& settings) {
  if (tracking.frames.empty()) tracking.fail(1, "there is no frame with a time; check the file, and 'columns'");
  choose_track(tracking, settings.track);
  mark_lost_points(tracking, settings.min_score);
  settle_times(tracking, settings.frames);
  std::vector<Tracking::Frame>& frames = tracking.frames;
  const int line = frames.front().line;
  Trace trace{.file = tracking.file, .has_landmarks = !tracking.landmarks.empty(), .warnings = tracking.warnings};
  if (tracking.is_matrix)
    trace.rows = static_cast<int>(std::min(std::round(frames.back().t - frames.front().t), 1e9)) + 1;

  std::erase_if(frames, [](const Tracking::Frame& frame) { return frame.found().empty(); });
  const int written = length_of(frames);
  std::erase_if(frames, [](const Tracking::Frame& frame) {
    const std::vector<Vec3> points = frame.found();
    return points.size() < least_points || extent_of(points) <= 1e-9 * points.front().norm() + 1e-60;
  });
  if (length_of(frames) > limits::traced_frames)
    tracking.fail(
        frames.back().line,
        fmt::format("there are more than the limit of {} frames; choose some with 'frames'", limits::traced_frames));
  require_landmarks_in_line(tracking);
  trace.reversed = orient(frames);
  int first_place = std::numeric_limits<int>::max();  // a matrix may start with empty columns
  for (const Tracking::Frame& frame : frames) first_place = std::min(first_place, first_found(frame));
  for (const Tracking::Frame& frame : frames) {
    if (std::optional<Trace::Frame> whole = without_lost_points(frame, first_place))
      trace.frames.push_back(std::move(*whole));
  }
  trace.left_out = written - length_of(trace.frames);
  if (length_of(trace.frames) < least_frames) {
    tracking.fail(line,
                  fmt::format("only {} frames have their base and {} points or more, and a beat needs {}; the points "
                              "of a frame must have the same time, so check 'columns' and 'frames'",
                              trace.frames.size(), least_points, least_frames));
  }
  trace.rounding = rounding_of(trace);
  return trace;
}

/// By its name, by the number that ends its name, or by its place if no name has a number.
std::optional<std::string> track_called(const std::vector<std::string>& tracks, const std::string& name) {
  if (std::ranges::find(tracks, name) != tracks.end()) return name;
  const auto number_of = [](const std::string& track) {
    return track.substr(track.find_last_not_of("0123456789") + 1);
  };
  if (std::ranges::count(tracks, name, number_of) == 1) return *std::ranges::find(tracks, name, number_of);
  if (std::ranges::count(tracks, "", number_of) < std::ssize(tracks)) return std::nullopt;
  for (std::size_t k = 0; k < tracks.size(); ++k) {
    if (name == std::to_string(k + 1) && !tracks[k].empty()) return tracks[k];
  }
  return std::nullopt;
}

}  // namespace

std::vector<Vec3> Tracking::Frame::found() const {
  std::vector<Vec3> finite;
  std::ranges::copy_if(points, std::back_inserter(finite), [](const Vec3& point) { return point.allFinite(); });
  return finite;
}

void Tracking::fail(int line, const std::string& message) const {
  throw InputError(fmt::format("{}:{}: {}", file, line, message));
}

void choose_track(Tracking& tracking, const std::string& name) {
  constexpr std::size_t most_named = 8;
  std::vector<std::string> tracks;
  std::set<std::string> seen;
  int line = tracking.frames.front().line;
  for (const Tracking::Frame& frame : tracking.frames) {
    if (frame.found().empty() || !seen.insert(frame.track).second) continue;
    tracks.push_back(frame.track);
    if (tracks.size() == 2) line = frame.line;
  }
  const std::optional<std::string> chosen =
      name.empty() && tracks.size() == 1 ? tracks.front() : track_called(tracks, name);
  if (tracks.empty() || (chosen && (!name.empty() || tracks.size() == 1))) {
    std::erase_if(tracking.frames, [&](const Tracking::Frame& frame) { return chosen && frame.track != *chosen; });
    return;
  }
  if (tracks == std::vector<std::string>{""})
    tracking.fail(line, "the file names no tracks; remove 'track', or give their column in 'columns.track'");
  if (const auto spoilt = std::ranges::find_if(tracks, has_invalid_byte); spoilt != tracks.end() && !name.empty())
    tracking.fail(line, "the track " + invalid_byte_message(*spoilt));
  std::vector<std::string> shown(std::min(tracks.size(), most_named));
  std::transform(tracks.begin(), tracks.begin() + length_of(shown), shown.begin(), quote);
  tracking.fail(
      line, fmt::format("the file has the track{} {}{}{}; choose one animal with 'track'", tracks.size() > 1 ? "s" : "",
                        fmt::join(shown, ", "), shown.size() < tracks.size() ? " and more" : "",
                        name.empty() ? "" : ", but no " + quote(name)));
}

double quantile(std::vector<double> values, double share) {
  const auto place = values.begin() + static_cast<std::ptrdiff_t>(share * (length_of(values) - 1));
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

Trace read_trace(std::string_view bytes, const std::string& file, const TraceSettings& settings) {
  const std::string text = data_text(bytes, file);
  const std::size_t start = text.find_first_not_of(" \t\n");
  if (start == std::string::npos || text[start] != '{')
    return trace_of(tracking_of_table(read_sheet(text, file, settings.block), settings), settings);
  if (settings.columns != TraceSettings::Columns() || !settings.block.empty() || !settings.landmarks.empty())
    throw InputError(file + ":1: this is WCON, which has no columns, blocks or landmarks; remove those keys");
  return trace_of(tracking_of_wcon(text, file), settings);
}

Trace read_trace(const std::vector<std::pair<std::string_view, std::string>>& files, const TraceSettings& settings) {
  std::vector<Sheet> sheets;
  sheets.reserve(files.size());
  for (const auto& [bytes, file] : files) sheets.push_back(read_sheet(data_text(bytes, file), file, settings.block));
  return trace_of(tracking_of_matrices(std::move(sheets), settings.layout), settings);
}

bool Trace::is_planar() const {
  return std::ranges::all_of(frames, [](const Frame& frame) {
    return std::ranges::all_of(frame.points, [&](const Vec3& point) { return point.z() == frame.points.front().z(); });
  });
}

}  // namespace rodfsi
