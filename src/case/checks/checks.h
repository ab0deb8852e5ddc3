#pragma once

#include "case/parsed_case.h"

/// What no single key shows. The first three throw an InputError with all problems so far, if there are any.
namespace rodfsi {

/// Names and fluxes. After a mistake it looks at the places too, so that the user sees all mistakes at once.
void check_parsed(const ParsedCase& parsed, Problems& problems);

/// The number of elements, and the places, once the rods are complete.
void check_rods(const ParsedCase& parsed, const std::vector<RodSettings>& rods, Problems& problems);

/// Whether the flow has a solution, and the size of the work.
void check_model(const ParsedCase& parsed, Case& result, Problems& problems);

/// The same for an unbounded domain or an ambient flow. It adds warnings too.
void check_open_space(const ParsedCase& parsed, Case& result, Problems& problems);

/// Obstacles, bodies and probes lie in the fluid, nothing overlaps, and each rod's shape can exist.
void check_placement(const ParsedCase& parsed, std::vector<RodSettings> rods, Problems& problems);

/// Whether the forces on fluid and bodies, in their first shape, drive a motion that nothing resists.
[[nodiscard]] bool drives_free_motion(const Model& model, const Scene& scene);

/// Of feedback and prescribed shapes, with the time scheme.
void check_beats(const ParsedCase& parsed, const Case& result, Problems& problems);

/// What is wrong with a rod's proportions, or nothing.
[[nodiscard]] std::string shape_problem(const RodSettings& rod);
void warn_of_ambient(bool keeps_volume, bool is_stokes, bool slips, std::vector<std::string>& warnings);

/// In space, in place of check_placement() and check_open_space().
void check_placement_in_space(const ParsedCase& parsed, const std::vector<RodSettings>& rods, Problems& problems);

}  // namespace rodfsi
