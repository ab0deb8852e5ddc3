// rodfsi._core: the C++ API as it is. The Python files beside it add the arrays, the types and the docstrings.
#include <pybind11/functional.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <cstring>
#include <limits>

#include "rodfsi/simulation.h"

namespace py = pybind11;

namespace rodfsi {
namespace {

using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;

/// A file's name need not be UTF-8.
py::str to_python(const char* text) {
  return py::reinterpret_steal<py::str>(
      PyUnicode_DecodeUTF8(text, static_cast<Py_ssize_t>(std::strlen(text)), "replace"));
}

void raise_ours(std::exception_ptr thrown) {  // NOLINT(performance-unnecessary-value-param): as pybind11 calls it
  const auto raise = [](const char* name, const std::exception& error) {
    PyErr_SetObject(py::module_::import("rodfsi.errors").attr(name).ptr(), to_python(error.what()).ptr());
  };
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    raise("InputError", error);
  } catch (const SimulationError& error) {
    raise("SimulationError", error);
  } catch (const OutputError& error) {
    PyErr_SetObject(PyExc_OSError, to_python(error.what()).ptr());
  }
}

/// Warnings go to a list, since Python code must not run in the middle of a step.
SimulationOptions options_of(std::vector<std::string> overrides, py::list warnings) {
  return {.overrides = std::move(overrides),
          .on_warning = [warnings = std::move(warnings)](const std::string& message) mutable {
            warnings.append(to_python(message.c_str()));
          }};
}

Simulation make(const std::string& file_or_text, bool is_text, std::vector<std::string> overrides, py::list warnings) {
  const SimulationOptions options = options_of(std::move(overrides), std::move(warnings));
  return is_text ? Simulation::from_text(file_or_text, options) : Simulation(file_or_text, options);
}

void run(const std::string& file_or_text, bool is_text, std::vector<std::string> overrides, py::list warnings,
         const std::string& folder) {
  const SimulationOptions options = options_of(std::move(overrides), std::move(warnings));
  const auto heed_signals = [] {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  };
  std::ignore = is_text ? run_checked_text(file_or_text, folder, options, heed_signals)
                        : run_checked(file_or_text, folder, options, heed_signals);
}

Array centerline(const Simulation& simulation, const std::string& rod, int points) {
  const std::vector<Simulation::SpacePoint> line = simulation.centerline_in_space(rod, points);
  Array rows({points, simulation.dimensions()});
  for (int k = 0; k < points; ++k) {
    rows.mutable_at(k, 0) = line[k].x;
    rows.mutable_at(k, 1) = line[k].y;
    if (simulation.dimensions() == 3) rows.mutable_at(k, 2) = line[k].z;
  }
  return rows;
}

/// Each row has the velocity and the pressure.
Array flow(const Simulation& simulation, const Array& places) {
  const py::ssize_t count = places.shape(0);
  std::vector<Simulation::SpacePoint> points(count);
  for (py::ssize_t k = 0; k < count; ++k)
    points[k] = {places.at(k, 0), places.at(k, 1), places.shape(1) == 3 ? places.at(k, 2) : 0};
  const std::vector<std::optional<Simulation::SpaceFlow>> flows = simulation.flow_in_space(points);
  constexpr double missing = std::numeric_limits<double>::quiet_NaN();
  Array rows({count, py::ssize_t{4}});
  for (py::ssize_t k = 0; k < count; ++k) {
    const auto [velocity, pressure] = flows[k].value_or(Simulation::SpaceFlow{{missing, missing, missing}, missing});
    rows.mutable_at(k, 0) = velocity.x;
    rows.mutable_at(k, 1) = velocity.y;
    rows.mutable_at(k, 2) = velocity.z;
    rows.mutable_at(k, 3) = pressure;
  }
  return rows;
}

/// Every call keeps Python's lock, which keeps two threads out of PETSc.
void define(py::module_& module) {
  py::register_local_exception_translator(raise_ours);
  module.def("run", &run);
  py::class_<Simulation>(module, "Simulation")
      .def(py::init(&make))
      .def("is_finished", &Simulation::is_finished)
      .def("step", &Simulation::step)
      .def("advance", &Simulation::advance)
      .def("time", &Simulation::time)
      .def("end_time", &Simulation::end_time)
      .def("columns", &Simulation::columns)
      .def("value", &Simulation::value)
      .def("rod_names", &Simulation::rod_names)
      .def("dimensions", &Simulation::dimensions)
      .def("centerline", &centerline)
      .def("flow", &flow)
      .def("parameter_names", &Simulation::parameter_names)
      .def("parameter", &Simulation::parameter)
      .def("set_parameter", &Simulation::set_parameter)
      .def("save", [](const Simulation& simulation) { return py::bytes(simulation.save()); })
      .def("restore", &Simulation::restore);
}

}  // namespace
}  // namespace rodfsi

PYBIND11_MODULE(_core, module) {
  rodfsi::define(module);
}
