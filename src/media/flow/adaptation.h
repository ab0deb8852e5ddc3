#pragma once

#include "media/carried_stress.h"
#include "mesh/adaptation/wanted_sizes.h"
#include "mesh/regions.h"

namespace rodfsi {

/// Estimates the error of each solve, of the flow and a carried stress together, and says what the next mesh needs.
/// It asks for nothing until the usual mesh has once fallen short.
class Adaptation {
 public:
  /// The arguments must outlive it.
  Adaptation(const Domain& domain, const FluidSettings& fluid, const MeshSettings& settings)
      : domain_(&domain), fluid_(&fluid), settings_(&settings) {}

  /// The sizes are those that the mesh would have had by itself, if it has others.
  void change_mesh(const Mesh& mesh, const std::optional<SizeField>& usual);
  void serialize(Archive& archive, const Mesh& mesh);

  /// After a start or a jump, the ends of rods flick for a moment that leaves no trace.
  enum class Phase { steady, transient, in_time };
  struct Solve {
    FlowGrid grid;
    const Vector& flow;
    Instant t;
    Phase phase;
    double noise;  ///< a dissipation that is too small to judge
    const CarriedStress* stress;
  };
  /// Whether it should be repeated on a new mesh. Throws a Failure if none can follow the flow.
  [[nodiscard]] bool review(const Solve& solve);

  [[nodiscard]] bool is_active() const { return memory_.is_active; }
  [[nodiscard]] FramedMesh framed(const Mesh& mesh, const MeshShape& shape) const { return {mesh, shape, walls_}; }
  [[nodiscard]] WantedSizes wanted() const;

 private:
  void add_stress(const CarriedStress& stress, const FramedMesh& at, std::vector<CellError>& errors) const;
  double normalize(std::vector<CellError>& errors, double dissipation, const Mesh& mesh) const;
  [[nodiscard]] bool should_refine(const ErrorDistribution& errors, double tolerance, Phase phase) const;

  const Domain* domain_;
  const FluidSettings* fluid_;
  const MeshSettings* settings_;

  struct Memory {
    bool is_active = false;
    double recent_dissipation = 0;
    double accepted_error = 0;  ///< the least since the last refinement ended
    double first_count = 0;     ///< of the cells that this mesh first asked for
    std::vector<double> usual_sizes;
    WantedSizes wanted;

    static auto fields(auto& v) {
      return std::tie(v.is_active, v.recent_dissipation, v.accepted_error, v.first_count, v.usual_sizes, v.wanted);
    }
  } memory_;

  std::vector<int> walls_;
  std::vector<std::array<Neighbour, 3>> neighbours_;
  int passes_ = 0;  ///< of refinement, for one solve
  double error_to_beat_ = infinity;
};

}  // namespace rodfsi
