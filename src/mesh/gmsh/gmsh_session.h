#pragma once

#include <functional>
#include <string>
#include <vector>

#include "mesh/drawing/drawing.h"

namespace rodfsi {

/// Owns Gmsh's global state, quiet and on one thread. Only one may live at a time. Each use starts afresh, so that a
/// mesh never depends on the meshes before it. Gmsh sets the process's locale and stack limit for good.
class GmshSession {
 public:
  GmshSession();
  GmshSession(const GmshSession&) = delete;
  GmshSession& operator=(const GmshSession&) = delete;
  ~GmshSession();

  /// The first error that Gmsh has reported, or nothing.
  [[nodiscard]] static std::string first_error();
};

/// What Gmsh throws during the work, or nothing.
[[nodiscard]] std::string gmsh_error_of(const std::function<void()>& work);

/// The drawing of what a session has loaded, from its curves and surfaces.
[[nodiscard]] Drawing drawing_of_geometry();

/// From the edges of its cells. With `entities_are_groups`, each entity has the number of its physical group.
[[nodiscard]] Drawing drawing_of_mesh(bool entities_are_groups);

}  // namespace rodfsi
