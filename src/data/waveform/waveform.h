#pragma once

#include <string>
#include <vector>

#include "data/trace/trace.h"

namespace rodfsi {

/// A smooth beat that has been fitted to a trace. u is the share of its length, and phases are in periods.
struct Waveform {
  /// A frame's points and the beat at its phase, in lengths from the base.
  struct Overlay {
    double phase;
    std::vector<Vec2> traced;
    std::vector<Vec2> fitted;
  };

  Eigen::MatrixXd series;  ///< see BeatFit
  double period = 0;       ///< in the trace's time
  double lead = 0;         ///< the phase of the series at the time 0
  double beats = 0;        ///< that the trace spans
  double length = 0;       ///< in the trace's units
  double misfit = 0;       ///< the root mean square distance of the points, in lengths
  int frames = 0;
  int reversed = 0;
  int left_out = 0;
  bool lacks_tips = false;  ///< the shorter frames were taken as cut short, not as smaller
  std::vector<Overlay> overlays;
  std::vector<std::string> warnings;

  // Of a trace in space, whose frame has no twist. `series` then has the integral of its turning about the binormal.
  Eigen::MatrixXd lateral_series;
  Eigen::Matrix3Xd base_series;  ///< of the tangent at the base
  Mat3 mean_base = Mat3::Identity();

  /// Of the tangent, anticlockwise from the trace's x axis, and its derivative by u.
  [[nodiscard]] double angle(double u, double phase) const;
  [[nodiscard]] double turning(double u, double phase) const;
  [[nodiscard]] double lateral_curvature(double u, double phase) const;
  /// The frame at the base, in the trace's coordinates.
  [[nodiscard]] Mat3 base_axes(double phase) const;
};

/// The period is 0 if it is to be found. Throws an InputError.
[[nodiscard]] Waveform fit_waveform(const Trace& trace, double period);
/// That for one which is not planar. In space_fit.cpp.
[[nodiscard]] Waveform fit_in_space(const Trace& trace, double period);

}  // namespace rodfsi
