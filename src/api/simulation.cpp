#include "rodfsi/simulation.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "algebra/newton/petsc_session.h"
#include "case/case.h"
#include "core/threads.h"
#include "stepping/stepper.h"

namespace rodfsi {
namespace {

/// A caller's viscosity law need not be safe in threads.
constexpr int threads = 1;

/// MPI can start only once, so the session lasts until the program and its last Simulation have both ended.
std::shared_ptr<PetscSession> shared_petsc() {
  static const auto session = std::make_shared<PetscSession>();
  return session;
}

Case load_with_law(const Path& file, const SimulationOptions& options) {
  Case loaded = load_case(file, options.overrides);
  if (!options.viscosity) return loaded;
  if (!loaded.model.medium.is_meshed) {
    throw InputError(fmt::format(
        "{}: a viscosity law needs a flow; give 'fluid.viscosity', not 'slender_body', 'friction' or 'drag'",
        file.string()));
  }
  const double at_rest = options.viscosity(0).value;
  if (!positive.allows(at_rest))
    throw InputError(fmt::format("the viscosity law gives {} at rest; it must be finite and positive there", at_rest));
  // The solver's scales and the case's defaults follow from the viscosity at rest.
  std::vector<std::string> overrides = options.overrides;
  overrides.push_back(fmt::format("fluid.viscosity={}", at_rest));
  Case with_law = load_case(file, overrides);
  // At rest the slope has no effect on the stress, and the solver would divide it by the shear rate.
  with_law.model.fluid.law = [law = options.viscosity, at_rest](double shear_rate) {
    return shear_rate == 0 ? Viscosity{at_rest, 0} : law(shear_rate);
  };
  return with_law;
}

std::size_t index_of(const std::string& name, const std::vector<std::string>& names, const char* noun) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found != names.end()) return found - names.begin();
  throw InputError(fmt::format("there is no {} {}; {}", noun, quote(name), suggestion(name, names)));
}

}  // namespace

struct Simulation::Parts {
  Parts(const Case& loaded, Notify notify) : stepper(loaded.model, std::move(notify)), rod_names(loaded.rod_names()) {}

  std::shared_ptr<PetscSession> petsc = shared_petsc();
  Stepper stepper;
  std::vector<std::string> rod_names;
  std::vector<std::string> columns = names_of(stepper.columns().infos());
  HistoryRow row = stepper.columns().values();
  bool has_failed = false;
};

Simulation::Simulation(const std::filesystem::path& case_file, const SimulationOptions& options) {
  Notify warn = options.on_warning;
  if (!warn) warn = [](const std::string& message) { fmt::print(stderr, "warning: {}\n", message); };
  with_threads(threads, [&] {
    Case loaded = load_with_law(case_file, options);
    loaded.model.mesh.in_child = true;
    for (const std::string& warning : loaded.warnings) warn(warning);
    parts_ = std::make_unique<Parts>(loaded, std::move(warn));
  });
}

Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

bool Simulation::is_finished() const {
  return parts_->stepper.is_finished();
}

void Simulation::step() {
  if (parts_->has_failed) throw std::logic_error("the simulation has failed, and can take no further step");
  if (is_finished()) throw std::logic_error("the simulation has finished; check is_finished(), or raise 'time.end'");
  parts_->has_failed = true;  // unless the step returns
  with_threads(threads, [&] { parts_->stepper.step(); });
  parts_->row = parts_->stepper.columns().values();
  parts_->has_failed = false;
}

double Simulation::time() const {
  return parts_->stepper.state().t;
}

const std::vector<std::string>& Simulation::columns() const {
  return parts_->columns;
}

std::optional<double> Simulation::value(const std::string& column) const {
  return parts_->row[index_of(column, parts_->columns, "column")];
}

std::vector<std::string> Simulation::rod_names() const {
  return parts_->rod_names;
}

std::vector<Simulation::Point> Simulation::centerline(const std::string& rod, int points) const {
  const Body& found = *parts_->stepper.model().bodies[index_of(rod, rod_names(), "rod")];
  if (points < 2) throw InputError(fmt::format("a centreline of {} points has no ends; ask for 2 or more", points));
  std::vector<Point> line;
  for (int k = 0; k < points; ++k) {
    const Vec2 position = found.station_at(found.length() * k / (points - 1)).position(parts_->stepper.state().q);
    line.push_back({position.x(), position.y()});
  }
  return line;
}

}  // namespace rodfsi
