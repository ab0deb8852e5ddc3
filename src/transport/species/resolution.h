#pragma once

#include <vector>

#include "mesh/adaptation/wanted_sizes.h"
#include "transport/species/levels.h"

namespace rodfsi {

/// Where and how closely a survey looks.
struct IndicatorSettings {
  Instant t;
  double length = 0;  ///< that the smallest cell is measured against
  double refinement = 1;
  bool is_steady = false;
  bool may_refine = true;
  /// For this long yet the layers of a start or a jump are too young to be worth following.
  double transient = 0;
  bool is_thorough = false;  ///< it samples the formulas densely, as it must on a mesh that has not seen them
  bool is_start = false;     ///< and `initial` among them
};

/// How well a fine mesh resolves the species, and how it should change.
class ErrorIndicator {
 public:
  ErrorIndicator(const SpeciesList& species, const FramedMesh& roots, const Placement& at, const Level& level,
                 const IndicatorSettings& indicator_settings);

  /// Some cells are far too large.
  [[nodiscard]] bool needs_cells() const { return needs_cells_; }
  /// About the share of the cells that could go.
  [[nodiscard]] double spare_share() const;
  [[nodiscard]] std::vector<SizeRequest> requests() const;

  /// For each cell of the flow's mesh, how thin its slices should be. It needs those if halving cannot get there.
  [[nodiscard]] const std::vector<double>& thicknesses() const { return thicknesses_; }
  [[nodiscard]] bool needs_layers() const { return needs_layers_; }

  /// A species whose errors are large along a line, in cells that will not get smaller.
  struct Unresolved {
    int species;
    Vec2 place;
  };
  [[nodiscard]] const std::vector<Unresolved>& unresolved() const { return unresolved_; }

 private:
  /// Errors of each cell as shares of their scale, and how small cells may get for their sake.
  struct Demand {
    Vector errors;
    double least_size;
    double least_for_now;
  };

  void choose(const std::vector<Demand>& demands, double tolerance);
  void ask_for_layers(const FramedMesh& roots, const Eigen::Matrix2Xd& excesses, double thin, double least);

  const Placement* at_;
  std::vector<CellFrame> frames_;
  std::vector<bool> is_in_slice_;
  std::vector<int> changes_;  ///< of each cell's depth
  bool needs_cells_ = false;
  std::vector<double> thicknesses_;
  bool needs_layers_ = false;
  std::vector<Unresolved> unresolved_;
};

}  // namespace rodfsi
