#pragma once

#include <string>

namespace rodfsi {

/// Owns Gmsh's global state, quiet and on one thread. Only one may live at a time. Each use starts afresh, so that a
/// mesh never depends on the meshes before it.
class GmshSession {
 public:
  GmshSession();
  GmshSession(const GmshSession&) = delete;
  GmshSession& operator=(const GmshSession&) = delete;
  ~GmshSession();

  /// The first error that Gmsh has reported, or nothing.
  [[nodiscard]] static std::string first_error();
};

}  // namespace rodfsi
