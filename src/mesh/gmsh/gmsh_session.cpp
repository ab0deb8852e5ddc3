#include "mesh/gmsh/gmsh_session.h"

#include <gmsh.h>

#include <cstdlib>
#include <stdexcept>
#include <typeinfo>

#include "core/system/environment.h"

namespace rodfsi {

GmshSession::GmshSession() {
  // Gmsh appends to PATH, and it and its window toolkit keep files in the home folder. None can be made in this one.
  const KeptEnvironment environment;
  for (const char* home : {"HOME", "GMSH_HOME", "XDG_CONFIG_HOME"}) setenv(home, "/dev/null", 1);
  gmsh::initialize(0, nullptr, false);
  gmsh::option::setNumber("General.Terminal", 0);
  gmsh::option::setNumber("General.Verbosity", 2);
  gmsh::option::setNumber("General.NumThreads", 1);
  // An exception inside one of Gmsh's OpenMP loops would end the process, so errors are only logged.
  gmsh::option::setNumber("General.AbortOnError", 1);
  gmsh::logger::start();
}

GmshSession::~GmshSession() {
  gmsh::logger::stop();
  gmsh::model::mesh::removeSizeCallback();
  gmsh::clear();
  gmsh::finalize();
}

std::string GmshSession::first_error() {
  std::vector<std::string> log;
  gmsh::logger::get(log);
  const std::string mark = "Error: ";
  for (const std::string& line : log) {
    if (line.starts_with(mark)) return line.substr(mark.size());
  }
  return {};
}

std::string gmsh_error_of(const std::function<void()>& work) {
  try {
    work();
    return {};
  } catch (const std::string& thrown) {
    return thrown;
  } catch (const std::runtime_error& thrown) {
    // From version 4.12 on. Our own errors derive from it.
    if (typeid(thrown) != typeid(std::runtime_error)) throw;
    return thrown.what();
  }
}

}  // namespace rodfsi
