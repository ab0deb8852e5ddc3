#pragma once

#include "study/accuracy/checked_values.h"
#include "study/accuracy/companions.h"

namespace rodfsi {

/// A value with the parts of its error bar.
struct AssessedValue : CheckedValue {
  double numerical = 0;              ///< of the mesh, the steps and the elements together
  std::map<Source, double> sources;  ///< its parts, if they had to be told apart
  double window = 0;
  double gap = 0;          ///< of contact
  double goal = 0;         ///< for the numerical part
  double mesh_change = 0;  ///< from a coarser mesh, if that was told apart
  bool is_zero = false;
  bool diverges = false;  ///< as the mesh is refined
  bool stalls = false;    ///< it has moved on, and its change from a coarser mesh is what it was a round before

  [[nodiscard]] double bar() const { return std::hypot(numerical, window + gap); }
  [[nodiscard]] bool needs_refining() const { return !is_zero && !diverges && numerical > goal; }
};

struct Assessment {
  std::vector<AssessedValue> values;
  std::string failure;  ///< why no companion could tell the errors
  double work = 0;      ///< of the run itself, in steps times unknowns
  double companions_work = 0;
};

/// The name and the settings of the companion that every check needs: all of them are coarser.
inline constexpr const char* first_companion = "coarser";
[[nodiscard]] Overrides coarser_settings(const Case& simulated);

/// Finds the results of a completed run, which it puts into the summary, and their errors. With `accuracy: off`, those
/// are only of the window.
[[nodiscard]] Assessment assess(const Path& folder, const Case& simulated, Summary& summary, Companions& companions);

}  // namespace rodfsi
