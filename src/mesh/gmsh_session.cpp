#include "mesh/gmsh_session.h"

#include <gmsh.h>

#include <cstdlib>
#include <vector>

namespace rodfsi {
namespace {

/// Gmsh appends its own folder to a variable each time it starts; this puts the old value back.
class KeptVariable {
 public:
  explicit KeptVariable(const char* name) : name_(name) {
    const char* value = std::getenv(name);
    was_set_ = value != nullptr;
    if (was_set_) value_ = value;
  }
  KeptVariable(const KeptVariable&) = delete;
  KeptVariable& operator=(const KeptVariable&) = delete;
  ~KeptVariable() { was_set_ ? setenv(name_, value_.c_str(), 1) : unsetenv(name_); }

 private:
  const char* name_;
  bool was_set_;
  std::string value_;
};

}  // namespace

GmshSession::GmshSession() {
  const KeptVariable path("PATH");
  const KeptVariable python_path("PYTHONPATH");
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

}  // namespace rodfsi
