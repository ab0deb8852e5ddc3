#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "results/answers/answers.h"
#include "results/means.h"

namespace rodfsi {

enum class Status { running, completed, failed, interrupted };

[[nodiscard]] const char* to_string(Status status);

struct ErrorBar {
  double size = 0;
  std::string reason;  ///< why it is larger than `accuracy` asks for, if it is
  bool is_zero = false;
};

/// The contents of summary.json.
struct Summary {
  Status status = Status::running;
  std::string message;
  double time = 0;
  int steps = 0;
  int remeshes = 0;
  double wall_seconds = 0;
  std::map<std::string, double> seconds;
  std::vector<std::string> warnings;
  std::vector<std::string> body_names;  ///< the rods, and then the rigid ones
  int rods = 0;
  Means means;
  std::vector<std::string> petsc_options;
  std::optional<Until> stopped_by;  ///< of a completed run
  std::optional<Vec2> window;       ///< of the means
  double period = 0;
  std::vector<Answer> results;
  std::map<std::string, ErrorBar> errors;  ///< of the results and the means, by the names that sweep.csv has for them
  std::vector<std::string> refined;        ///< the settings that have been changed for those

  struct Fit {
    std::string rod;
    double period;
    double misfit;
  };
  std::vector<Fit> waveforms;
  std::vector<std::string> result_warnings;  ///< those among the warnings that depend on the results and their window
  bool can_retry = false;                    ///< it has failed for want of room or of steps, and not by its case

  [[nodiscard]] RunSpan span() const { return {time, window.value_or(Vec2::Zero()), period}; }
};

inline constexpr const char* mean_dissipation_name = "mean_dissipation";
[[nodiscard]] inline std::string mean_velocity_name(const std::string& body, int axis) {
  return body + ".mean_velocity" + axis_suffix(axis);
}

[[nodiscard]] std::string to_json(const Summary& summary);

/// Nothing if the file is missing or is no summary.
[[nodiscard]] std::optional<Summary> read_summary(const Path& path);

}  // namespace rodfsi
