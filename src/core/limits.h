#pragma once

/// Sizes far above real use. Past one, the program refuses at once instead of running out of memory or time.
namespace rodfsi::limits {

inline constexpr int file_bytes = 1'000'000;
inline constexpr int geometry_bytes = 200'000'000;
inline constexpr int geometry_seconds = 20;  ///< of the processor, to read it
inline constexpr int geometry_megabytes = 4'000;
inline constexpr int data_bytes = 50'000'000;  ///< of a table or a trace
inline constexpr int data_cells = 5'000'000;
inline constexpr int traced_frames = 5'000;
inline constexpr int tables = 100;
inline constexpr int variables = 200;
inline constexpr int rod_variables = 16;
inline constexpr int switches = 20;  ///< of one variable
inline constexpr int nesting = 32;
inline constexpr int yaml_values = 200'000;  ///< with every alias expanded
inline constexpr int keys_per_section = 2'000;
inline constexpr int boundary_names = 2'000;  ///< of a polygon or a geometry file
inline constexpr int expression_characters = 4'000;
inline constexpr int parameters = 1'000;
inline constexpr int rods = 2'000;
inline constexpr int bodies = 1'000;
inline constexpr int body_corners = 500;
inline constexpr int ellipse_aspect = 50;
inline constexpr int ellipsoid_aspect = 20;
inline constexpr int obstacles = 2'000;
inline constexpr int periods_spanned = 30;  ///< by a rod, a body or an obstacle
inline constexpr int periods_away = 10'000;
inline constexpr int channel_aspect = 100'000;  ///< the height of an empty periodic channel over its period
inline constexpr int polygon_points = 20'000;
inline constexpr int elements_per_rod = 2'000;
inline constexpr int point_loads = 200;  ///< of one rod
inline constexpr int elements = 100'000;
inline constexpr int triangles = 2'000'000;
inline constexpr int cells_across = 600'000'000;  ///< of the size `mesh.near`, over the meshed region
inline constexpr int drawn_curves = 200'000;      ///< of a DXF file
inline constexpr int outline_points = 2'000'000;
inline constexpr int steps = 100'000'000;
inline constexpr int quantities = 200;          ///< a case's own columns, and likewise its results
inline constexpr int quantity_terms = 100'000;  ///< with each column written out
inline constexpr int species = 20;
inline constexpr int species_cells = 1'000'000;  ///< over all species
inline constexpr int slender_forces = 30'000;    ///< 9 to an element, or 18 in space; their matrix is dense
inline constexpr int tracer_sets = 200;
inline constexpr int tracers = 1'000'000;
inline constexpr int probes = 2'000;
inline constexpr int shape_points = 10'000;
inline constexpr int sweep_runs = 100'000;
inline constexpr int optimization_runs = 10'000;
inline constexpr int optimized_keys = 20;
inline constexpr int constraints = 50;

}  // namespace rodfsi::limits
