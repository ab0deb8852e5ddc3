#pragma once

#include <string>

#include "core/system/files.h"
#include "core/system/worker.h"

namespace rodfsi {

[[nodiscard]] inline bool is_gmsh_mesh(std::string_view bytes) {
  return bytes.starts_with("$MeshFormat") || bytes.starts_with("$Comments");
}

struct GmshReading {
  std::string outline;        ///< see Drawing
  bool stands_alone = false;  ///< it is a script that needs no other file

  static auto fields(auto& v) { return std::tie(v.outline, v.stands_alone); }
};

/// By the digest of each file that needs no other. A reading costs the start of a process, and a case is read often.
using GmshReadings = std::map<std::string, GmshReading>;

/// Has Gmsh read a script or a mesh, whose contents are given, in a sandboxed child process. Throws an InputError
/// whose message starts with the name of the file at fault.
[[nodiscard]] GmshReading read_gmsh_file(const std::string& contents, const Path& path, GmshReadings& known);

void add_geometry_job(Jobs& jobs);

}  // namespace rodfsi
