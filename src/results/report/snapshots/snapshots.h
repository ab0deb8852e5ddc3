#pragma once

#include <optional>

#include "case/case.h"
#include "results/manifest.h"
#include "results/report/snapshots/sketcher.h"
#include "stepping/state.h"

namespace rodfsi {

/// The file that the report draws its pictures from: a line of JSON about the case, and then a line a snapshot.
/// Snapshots are spread over the run so that the file stays a few MB. It refers to the manifest and the case, which
/// must outlive it.
class Snapshots {
 public:
  /// Goes on from a state, and drops the snapshots after it.
  Snapshots(Manifest& manifest, const Case& simulated, const State& start);

  /// A run that may stop long before its end spreads them over a shorter time, and thins them out as it passes that.
  void reach(double t);

  [[nodiscard]] const Sketcher& sketcher() const { return sketcher_; }

  /// The rods are cheap, and are taken more often than the flow.
  [[nodiscard]] bool is_due(double t) const;
  [[nodiscard]] bool is_flow_due(double t) const;

  /// Takes the place of the last snapshot, if that has the same time. The one that ends a run has the mesh too.
  void add(const Vector& q, double t, const FlowField* flow, const std::vector<PointSet>& point_sets, bool ends_run);

  /// For a run that has taken no step.
  void add_initial_shape() {
    if (!last_time_) add(sketcher_.initial(), 0, nullptr, {}, true);
  }

  void close() {
    if (file_) file_->close();
    file_.reset();
  }

 private:
  [[nodiscard]] std::string earlier_lines(double until);

  void spread_to(double t);
  void keep(double until);

  Manifest* manifest_;
  const Case* case_;
  Sketcher sketcher_;
  double horizon_ = 0;
  double every_ = 0;
  double flow_every_ = 0;
  std::optional<double> last_time_;
  std::optional<double> last_flow_time_;
  std::optional<GrowingFile> file_;
  std::uint64_t last_line_start_ = 0;
};

}  // namespace rodfsi
