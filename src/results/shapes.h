#pragma once

#include <string>
#include <vector>

#include "body/planar_body.h"
#include "model/model.h"

/// The rows of shapes.csv and tracers.csv at one time.
namespace rodfsi {

[[nodiscard]] std::string shapes_header(const Model& model);
inline constexpr const char* tracers_header = "t,set,index,x,y";

/// Their names in a checkpoint.
inline constexpr const char* shapes_section = "shapes";
inline constexpr const char* tracers_section = "tracer table";

/// Of so many evenly spaced points of each rod. `start_angles` has the angle of each in degrees, to within half a turn.
/// The others go on from it along the rod.
[[nodiscard]] std::string shape_rows(const Model& model, int points, const ShownBodies& state,
                                     const std::vector<double>& start_angles);

/// One that has gone has no position.
[[nodiscard]] std::string tracer_rows(const std::vector<PointSet>& point_sets, double t);

}  // namespace rodfsi
