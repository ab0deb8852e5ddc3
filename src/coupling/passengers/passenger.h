#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "body/body.h"
#include "core/archive.h"
#include "core/history/columns.h"
#include "core/timers.h"
#include "fluid/background.h"
#include "fluid/flow_field.h"
#include "fluid/sampling.h"
#include "mesh/motion.h"

namespace rodfsi {

/// A mesh in the shape in which its flow was last solved, with the flow's unknowns on it.
struct FlowGrid {
  const Mesh& mesh;
  const MeshShape& shape;
  const Space& space;
  const MeshMotion& motion;
};

/// What a passenger may know of the run. All of it outlives the passenger.
struct Voyage {
  const Scene& scene;
  const MeshSettings& mesh;
  Timers& timers;
  double end_time = 0;  ///< 0 for a steady case
  double max_step = 0;  ///< 0 for constant steps
  double tolerance = 0;
  double solver_tolerance = 0;
  int order = 1;  ///< the highest of the time scheme
};

/// A step of the run, or with no length the solve of a steady case.
struct Stride {
  double t = 0;          ///< at its end, like the next three
  double data_time = 0;  ///< just before t if the forcing jumps there
  Vector q;
  Vector velocity;
  double dt = 0;
  bool is_smooth = false;  ///< it goes on from the step before without a jump
};

/// The true flow is `flow` plus the background.
struct FlowStep {
  FlowGrid grid;
  const Vector& flow;
  Background background;
  const Stride& stride;
};

/// A flow that is known at any point, with no mesh.
class PointFlow {
 public:
  PointFlow() = default;
  PointFlow(const PointFlow&) = delete;
  PointFlow& operator=(const PointFlow&) = delete;
  virtual ~PointFlow() = default;

  /// The point, or if that is in a solid the nearest on its surface.
  [[nodiscard]] virtual Vec2 in_fluid(const Vec2& point) const = 0;
  /// These are without the background.
  [[nodiscard]] virtual Vec2 velocity(const Vec2& point) const = 0;
  [[nodiscard]] virtual FlowSample sample(const Vec2& point) const = 0;
};

/// As a FlowStep, of a medium that has no mesh.
struct MeshlessStep {
  std::function<std::unique_ptr<PointFlow>(const Vector& q, const Vector& flow)> flow_around;
  const Vector& flow;
  Background background;
  const Stride& stride;
};

class CarriedStress;

/// What a passenger says of an adaptive step.
struct Verdict {
  bool is_accurate = true;
  double factor = infinity;  ///< from its length to the longest that the next try may have
};

/// A number that must have settled before a run counts as steady or periodic.
struct Gauge {
  double value;
  double scale;
};

/// A set of tracers.
struct Cloud {
  std::string name;
  std::vector<int> indices;
  std::vector<Vec2> positions;
  std::vector<bool> is_gone;
};

/// The first frame shows the start, but only after the first step, which solves its flow.
enum class Moment { start, now };

/// Something in the flow: probes, tracers, or a field that it carries.
class Passenger {
 public:
  Passenger() = default;
  Passenger(const Passenger&) = delete;
  Passenger& operator=(const Passenger&) = delete;
  virtual ~Passenger() = default;

  virtual void serialize(Archive& /*archive*/) {}
  /// Throws a DamagedCheckpoint unless what it has loaded belongs to this mesh and so many coordinates.
  virtual void require_fit(const Mesh& /*mesh*/, Eigen::Index /*coordinates*/) const {}
  /// Comes before the first step, and after any loading.
  virtual void start(const Voyage& /*voyage*/, const FlowGrid& /*grid*/) {}

  /// Tries a step that the bodies have accepted. It may throw a StepFailure.
  virtual Verdict attempt(const FlowStep& /*step*/) { return {}; }
  /// The last try has become a step of the run.
  virtual void follow(const FlowStep& step) = 0;
  /// Before a new mesh replaces the old one.
  virtual void change_mesh(const FlowGrid& /*from*/, const FlowGrid& /*to*/) {}
  /// After this, results do not depend on earlier solves.
  virtual void forget_factorizations() {}

  /// In a medium that has no mesh these take the place of start() and follow().
  virtual void start_meshless(const Voyage& /*voyage*/) {}
  virtual void follow_meshless(const MeshlessStep& /*step*/) {}

  /// If it remembers nothing, it may follow a step that is only being tried.
  [[nodiscard]] virtual bool has_memory() const { return true; }

  /// By which it acts back on the flow, if it does.
  [[nodiscard]] virtual CarriedStress* stress() { return nullptr; }

  /// The columns refer to the passenger.
  virtual void add_columns(Columns& columns) const = 0;
  virtual void add_gauges(std::vector<Gauge>& /*gauges*/) const {}
  [[nodiscard]] virtual std::vector<Warning> warnings() const { return {}; }
  /// Whether it adds to the flow's field, which must then be on the mesh that it knows.
  [[nodiscard]] virtual bool has_fields() const { return false; }
  virtual void add_fields(FlowField& /*field*/, Moment /*moment*/) const {}
  virtual void add_clouds(std::vector<Cloud>& /*clouds*/, Moment /*moment*/) const {}
};

using Passengers = std::vector<std::unique_ptr<Passenger>>;
using MakePassenger = std::function<std::unique_ptr<Passenger>()>;

}  // namespace rodfsi
