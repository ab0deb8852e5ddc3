#pragma once

#include <optional>
#include <string>

#include "stepping/model.h"
#include "stepping/state.h"

/// What can go wrong with a solved step. Each `require` throws a Failure that names the body and the remedy.
namespace rodfsi {

/// The first to suspect when a step fails. There must be a body.
[[nodiscard]] const Body& fastest_body(const Bodies& bodies, const Vector& velocity);

/// Throws as soon as the explicit scheme is seen to be unstable.
class StabilityWatch {
 public:
  void require_stable(const Bodies& bodies, const Solution& solution, double dt, const State& state);
  void serialize(Archive& archive) { archive.section("stability", growing_swings_); }

 private:
  int growing_swings_ = 0;  ///< steps in a row whose velocity swung back further than before
};

/// The bodies end a step turned and stretched much as the medium saw them; more so once it is taken in parts.
void require_close(Scheme scheme, bool in_parts, const Vector& geometry, const Vector& q);

/// No outline passes through another, or through an open side, on the way.
void require_clear_path(const Structure& structure, const Vector& from, const Vector& to);

[[nodiscard]] std::optional<Surfaces::Pair> at_open_side(const Structure& structure, const Surfaces::Points& points);

/// Why the run cannot go on from here: a body is at an open side, or without contact two bodies touch.
[[nodiscard]] std::optional<Failure> dead_end(const Structure& structure, const Surfaces::Points& points,
                                              const std::optional<Surfaces::Pair>& closest);

/// A warning if the bodies move in a way that grows faster than the step. An implicit step damps that instead.
[[nodiscard]] std::optional<std::string> instability_warning(const Model& model, const Solution& solution, double dt);

/// A warning if the mesh is too coarse for a body force that varies in space.
[[nodiscard]] std::optional<std::string> false_flow_warning(const MediumReport& medium);

/// A warning if what is held in the whole plane drags all of the fluid along.
[[nodiscard]] std::optional<std::string> far_flow_warning(const MediumReport& medium, const Scene& scene,
                                                          const FluidSettings& fluid, double end_time);

/// With nothing held in the whole plane, the loads on the coordinates add up to zero.
void require_no_net_force(const Model& model, const Scene& scene, const Vector& loads);

/// What to do instead.
inline constexpr const char* net_force_remedy =
    "balance the forces, or use 'domain.unbounded: half-plane', a 'domain.box', or 'fluid.slender_body' or "
    "'fluid.drag' for three dimensions";

/// For forces that drive a motion which nothing resists.
[[nodiscard]] Failure unheld_fluid();

}  // namespace rodfsi
