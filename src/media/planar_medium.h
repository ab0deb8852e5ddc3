#pragma once

#include <memory>
#include <optional>

#include "body/planar_body.h"
#include "core/timers.h"
#include "coupling/medium.h"
#include "fluid/background.h"
#include "fluid/boundary_conditions.h"
#include "fluid/flow_field.h"
#include "fluid/sampling.h"
#include "fluid/settings.h"
#include "media/spatial_medium.h"
#include "mesh/motion.h"
#include "mesh/settings.h"

namespace rodfsi {

/// A mesh in the shape in which its flow was last solved, with the flow's unknowns on it.
struct FlowGrid {
  const Mesh& mesh;
  const MeshShape& shape;
  const Space& space;
  const MeshMotion& motion;
};

/// A flow that can be read at any point. It lacks the Background.
class PointFlow {
 public:
  PointFlow() = default;
  PointFlow(const PointFlow&) = delete;
  PointFlow& operator=(const PointFlow&) = delete;
  virtual ~PointFlow() = default;

  struct Reading : FlowSample {
    Vec2 place;  ///< the point, or if that is outside the fluid a place close to it
    bool is_inside;
  };
  [[nodiscard]] virtual Reading at(const Vec2& point) const = 0;
};

/// A time within the last step, at which all is shown by the polynomials of that step.
struct FrameTime {
  Instant t;
  int order = 0;  ///< of those; 0 at the step's end
  /// The first frame shows the start, but only after the first step, which solves its flow.
  bool is_start = false;
  bool holds_flow = true;  ///< the step's one flow stands for all of it

  template <class Level, class Part>
  [[nodiscard]] auto value_of(const TimeLevels<Level>& levels, const Part& part) const {
    return levels.extrapolate(t, std::min(length_of(levels), order + 1), part);
  }
};

/// A flow that was solved at the last placing, with its nodes carried on to where the bodies are.
struct FlowPicture {
  Mesh mesh;  ///< in that shape; empty if the medium has none
  FlowField field;
};

/// What a medium finds of a solved flow, besides its powers.
struct FlowReport {
  std::vector<BoundaryTotals> boundaries;
  std::vector<double> body_pressures;  ///< the mean around each body, if any of them can change its area
  /// The net force on a motion that nothing resists, over the viscosity, if it is more than an error.
  double drift = 0;
  /// The speed of the fluid far away, over the usual one, if something is held in the whole plane.
  double far_flow = 0;
  /// Whether much of the flow is driven by what the pressure fails to balance of a body force.
  bool has_false_flow = false;
  std::vector<Warning> warnings;
};

/// A medium of planar bodies. Each flow that it is given must be one of the last placing.
class PlanarMedium : public Medium {
 public:
  /// Of the last evaluated flow.
  [[nodiscard]] virtual FlowReport report(const Vector& /*flow*/) const { return {}; }

  // Not every medium has these.
  [[nodiscard]] virtual std::optional<FlowGrid> grid() const { return std::nullopt; }
  [[nodiscard]] virtual std::optional<Background> background() const { return std::nullopt; }
  /// It refers to the medium.
  [[nodiscard]] virtual std::unique_ptr<PointFlow> point_flow(const Vector& /*q*/, const Vector& /*flow*/) const {
    return nullptr;
  }
  [[nodiscard]] virtual std::optional<FlowPicture> picture(const Vector& /*q*/, const Vector& /*flow*/,
                                                           FrameTime /*time*/) const {
    return std::nullopt;
  }
};

class TransportedField;
using TransportedFields = std::vector<std::unique_ptr<TransportedField>>;

/// What a medium may use. All of it outlives the medium.
struct MediumContext {
  const Scene& scene;
  const PlanarBodies& bodies;
  const TransportedFields& fields;
  const FluidSettings& fluid;
  const MeshSettings& mesh;
  Instant end_time;  ///< with the estimate of the variables
  Timers& timers;
};

/// The medium that a case has chosen. Each kind's file has a function that makes one.
struct MediumChoice {
  std::function<std::unique_ptr<PlanarMedium>(const MediumContext&)> make;

  /// Empty for one that is only planar.
  std::function<std::unique_ptr<SpatialMedium>(const SpatialContext&)> make_spatial;
  /// Whether it fills the domain with a mesh, so that the mesh's keys and the boundaries' conditions count.
  bool is_meshed = false;
  /// Whether the bodies are round, in a fluid of three dimensions. Their forces are then whole, not per unit depth.
  bool is_round = false;

  /// About the force per velocity on a body of this length that moves sideways.
  std::function<double(double length)> resistance;

  /// That length over the distance that a beat reaches before it is damped, for frequency * length^3 / bending.
  std::function<double(double length, double compliance)> sperm_number;

  /// At the first instant no stiffness acts, so a motion that the medium misses would meet no resistance at all. Rods
  /// then yield like sheets of this viscosity, for their least thickness. Empty if the medium misses nothing.
  std::function<double(double thickness)> inner_viscosity;

  [[nodiscard]] bool has_flow() const { return is_meshed || is_round; }
};

/// One that has about this drag per length and velocity.
[[nodiscard]] inline MediumChoice with_drag(double drag, decltype(MediumChoice::make) make) {
  return {.make = std::move(make),
          .resistance = [=](double length) { return drag * length; },
          .sperm_number = [=](double length, double compliance) { return std::pow(drag * length * compliance, 0.25); }};
}

}  // namespace rodfsi
