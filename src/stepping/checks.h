#pragma once

#include <optional>
#include <string>

#include "stepping/model.h"
#include "stepping/state.h"

/// What can go wrong with a solved step. Each `require` throws a Failure that names the rod and the remedy.
namespace rodfsi {

/// The first to suspect when a step fails. There must be a rod.
[[nodiscard]] const Rod& fastest_rod(const Scene& scene, const Vector& velocity);

/// Counts growing swings in the state, and throws as soon as an explicit step is seen to be unstable.
void require_stable(const Scene& scene, const Solution& solution, double dt, State& state);

/// The rods are neither crushed nor bent tighter than their half thickness.
void require_unfolded(const std::vector<Rod>& rods, const Vector& q);

/// The rods end a step turned and stretched much as the medium saw them; more so once it is taken in parts.
void require_close(Scheme scheme, bool in_parts, const Vector& geometry, const Vector& q);

/// No outline passes through another, or through an open side, on the way.
void require_clear_path(const Structure& structure, const Vector& from, const Vector& to);

/// Why the run cannot go on from here: a rod is at an open side, or without contact two bodies touch.
[[nodiscard]] std::optional<Failure> dead_end(const Structure& structure, const Surfaces::Points& points,
                                              const std::optional<Surfaces::Pair>& closest);

/// A warning if the rods move in a way that grows faster than the step. An implicit step damps that instead.
[[nodiscard]] std::optional<std::string> instability_warning(const Scene& scene, const Solution& solution, double dt);

/// A warning if an element bends further than a cubic can follow.
[[nodiscard]] std::optional<std::string> coarse_rod_warning(const Scene& scene, const Vector& q);

/// A warning if the pressure around a rod of constant thickness changes its length noticeably.
[[nodiscard]] std::optional<std::string> squeeze_warning(const Scene& scene, const MediumReport& medium);

/// A warning if the mesh is too coarse for a body force that varies in space.
[[nodiscard]] std::optional<std::string> false_flow_warning(const MediumReport& medium);

/// For forces that drive a motion which nothing resists.
[[nodiscard]] Failure unheld_fluid();

}  // namespace rodfsi
