#pragma once

#include <functional>

#include "coupling/component.h"
#include "media/planar_medium.h"
#include "mesh/adaptation/wanted_sizes.h"

namespace rodfsi {

/// What a field may know of the run. All of it outlives the field.
struct RunContext {
  const Scene& scene;
  const PlanarMedium& medium;
  const MeshSettings& mesh;
  Timers& timers;
  double end_time = 0;  ///< 0 for a steady case
  bool is_adaptive = false;
  double transient = 0;  ///< see Step
  double tolerance = 0;
  double solver_tolerance = 0;
  int order = 1;  ///< the highest of the time scheme
};

/// A step with its flow on a mesh. The true flow is `flow` plus the background.
struct FlowStep {
  const Step& step;
  const Vector& q;  ///< of the bodies at its end, like the next
  const Vector& velocity;
  FlowGrid grid;
  const Vector& flow;
  Background background;
};

/// A place at which the history tells of the flow and of what that carries.
struct Probe {
  std::string name;
  Vec2 position = Vec2::Zero();
  double z = 0;
};

/// A set of tracers.
struct PointSet {
  std::string name;
  std::vector<int> indices;
  std::vector<Vec2> positions;
  std::vector<bool> is_gone;
  std::vector<double> z;  ///< empty in the plane
};

/// A formula of place that the mesh must resolve.
struct FormulaOnMesh {
  /// A source counts by how far it is from its usual value, and a coefficient by itself and by its reciprocal.
  enum class Use { source, start, coefficient, on_edges, pressure, slip };

  std::string key;  ///< as a message names it
  VectorFunction function;
  Use use;
  int boundary = -1;  ///< whose edges it is on, or those of some bodies
  int first_body = 0;
  int end_body = 0;
  bool must_only_show = false;  ///< for a field that refines its own cells where it sees something
};

class CarriedStress;

/// Something that the flow carries: species, a polymer's stress, or tracers.
class TransportedField : public Component {
 public:
  /// Before its start.
  void attach(const RunContext& run) { run_ = &run; }

  /// Throws a DamagedCheckpoint unless what it has loaded belongs to this mesh and so many coordinates.
  virtual void require_fit(const Mesh& /*mesh*/, Eigen::Index /*coordinates*/) const {}
  virtual void add_formulas(std::vector<FormulaOnMesh>& /*formulas*/) const {}
  /// Whether it needs thinner cells along a wall than the mesh has.
  [[nodiscard]] virtual bool needs_layers() const { return false; }
  /// Before a new mesh is made.
  virtual void ask_for_layers(const FlowGrid& /*grid*/, WantedSizes& /*wanted*/) {}
  /// Before a new mesh replaces the old one.
  virtual void change_mesh(const FlowGrid& /*from*/, const FlowGrid& /*to*/) {}
  /// By which it acts back on the flow, if it does.
  [[nodiscard]] virtual CarriedStress* stress() { return nullptr; }

  /// It follows the solve of the flow, so its columns are late.
  void add_columns(Columns& columns) const final {
    const int first = length_of(columns.all());
    add_own_columns(columns);
    columns.mark_late_from(first);
  }
  /// Whether it adds to the flow's picture, which must then be on the mesh that it knows.
  [[nodiscard]] virtual bool has_fields() const { return false; }
  virtual void add_fields(FlowField& /*field*/, FrameTime /*time*/) const {}
  virtual void add_point_sets(std::vector<PointSet>& /*sets*/, FrameTime /*time*/) const {}

 protected:
  virtual void add_own_columns(Columns& columns) const = 0;
  [[nodiscard]] const RunContext& run() const { return *run_; }
  /// The medium must have these.
  [[nodiscard]] FlowGrid grid() const { return existing(run_->medium.grid()); }
  [[nodiscard]] Background background() const { return existing(run_->medium.background()); }
  [[nodiscard]] FlowStep flow_step(const Observation& end) const {
    return {end.step, end.q, end.solved().velocity, grid(), end.solved().flow, background()};
  }

 private:
  const RunContext* run_ = nullptr;
};

using MakeField = std::function<std::unique_ptr<TransportedField>()>;

}  // namespace rodfsi
