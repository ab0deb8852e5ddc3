#pragma once

#include "media/transported_field.h"
#include "mesh/sizing/survey.h"

namespace rodfsi {

/// The cells that the case's formulas of place ask for, however narrow their features are.
class FormulaSizes {
 public:
  /// The arguments must outlive it.
  FormulaSizes(const Scene& scene, const FluidSettings& fluid, const TransportedFields& fields, double refinement);

  struct Request {
    SizeSources sources;
    double excess = 0;  ///< the most by which a cell is larger than those ask
    std::string key;    ///< of the formula that asks for that
    Vec2 place = Vec2::Zero();

    [[nodiscard]] Failure failure() const;
  };
  /// Throws a Failure for a formula that no mesh can follow.
  [[nodiscard]] Request request(const Mesh& mesh, const MeshShape& shape, Instant t) const;

  [[nodiscard]] bool uses_time() const;

 private:
  [[nodiscard]] std::vector<Patch> cells_of(const FramedMesh& at) const;
  void ask_in_cells(const FormulaOnMesh& formula, const FramedMesh& at, Instant t, Request& request) const;
  void ask_on_edges(const FormulaOnMesh& formula, const Mesh& mesh, const MeshShape& shape, Instant t,
                    Request& request) const;

  const Scene* scene_;
  double refinement_;
  bool may_slice_;
  std::vector<FormulaOnMesh> formulas_;
};

}  // namespace rodfsi
