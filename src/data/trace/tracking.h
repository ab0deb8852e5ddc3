#pragma once

#include "data/sheet.h"
#include "data/trace/trace.h"

namespace rodfsi {

/// What a tracker has written, whatever the form of its file.
struct Tracking {
  struct Frame {
    std::string track;
    double t = 0;
    std::optional<double> number;
    int line = 1;
    std::vector<Vec3> points;    ///< not finite where one is lost
    std::vector<double> scores;  ///< of the points, or empty

    /// Those that are not lost.
    [[nodiscard]] std::vector<Vec3> found() const;
  };

  std::string file;
  std::vector<Frame> frames;
  std::vector<std::string> landmarks;  ///< the names of the points, if they have some
  bool is_matrix = false;
  std::vector<std::string> warnings;

  [[noreturn]] void fail(int line, const std::string& message) const;
};

/// The forms. Each throws an InputError.
[[nodiscard]] Tracking tracking_of_table(const Sheet& sheet, const TraceSettings& settings);
[[nodiscard]] Tracking tracking_of_matrices(std::vector<Sheet> sheets, TraceSettings::Layout layout);
[[nodiscard]] Tracking tracking_of_wcon(const std::string& text, const std::string& file);

/// Keeps the frames of one animal.
void choose_track(Tracking& tracking, const std::string& name);

/// Marks the points that have a low score, that stand for "lost" as 0,0 does, or that lie far off their neighbours.
void mark_lost_points(Tracking& tracking, std::optional<double> min_score);

/// Puts the frames in order, keeps those of the range, and gives each a time of its own.
void settle_times(Tracking& tracking, const std::optional<std::array<double, 2>>& range);

/// The largest step of which all the differences are multiples, or 0 if that is below `least`.
[[nodiscard]] double grid_step(std::vector<double> values, double least);

}  // namespace rodfsi
