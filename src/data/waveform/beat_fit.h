#pragma once

#include <vector>

#include "data/waveform/centreline.h"

namespace rodfsi {

/// One beat through all frames. Each frame may lie and point anywhere, and have its own length.
struct BeatFit {
  std::vector<Centreline> frames;  ///< each with the beat's shape
  Vector phases;
  Eigen::MatrixXd series;       ///< of the angles, with a column for each of harmonics_at()
  std::vector<double> misfits;  ///< the root mean square distance of each frame's points
  double misfit = 0;            ///< likewise of all

  /// The frames come with curves of their own. With `fits_pace` it also stretches the phases.
  BeatFit(std::vector<Centreline> traced, Vector of_frames, bool fits_pace);

  /// Adds the turning of the whole, as far as it repeats.
  void add_turning();

 private:
  struct FrameEquations;
  void solve(const std::vector<FrameEquations>& equations, double variance, std::vector<double>& strengths);
  void stretch_phases(const std::vector<FrameEquations>& equations);
};

/// The longest part of a period that none of the phases lies in.
[[nodiscard]] double largest_gap(const Vector& phases);

}  // namespace rodfsi
