#pragma once

#include <string>

#include "core/system/files.h"
#include "mesh/drawing/drawing.h"
#include "mesh/gmsh/gmsh_file.h"

namespace rodfsi {

/// What a result folder or a sweep keeps of a geometry file: a script that stands alone, or else its outline.
struct GeometryCopy {
  static constexpr const char* script_name = "case.geo";
  static constexpr const char* outline_name = "case.outline.json";

  std::string text;  ///< empty if the case has no such file

  [[nodiscard]] const char* name() const { return is_outline(text) ? outline_name : script_name; }

  /// From a result folder.
  [[nodiscard]] static GeometryCopy stored_in(const Path& folder);
};

struct GeometryFile {
  Drawing drawing;
  GeometryCopy copy;
};

/// Reads a Gmsh script, a Gmsh mesh, an outline, or those layers of a DXF file. Throws an InputError whose message
/// starts with a file's name.
[[nodiscard]] GeometryFile read_geometry_file(const Path& path, const std::vector<std::string>& layers,
                                              GmshReadings& known);

}  // namespace rodfsi
