#include "rodfsi/simulation.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "algebra/petsc_session.h"
#include "case/case.h"
#include "core/threads.h"
#include "output/history.h"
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
  if (!loaded.model.has_flow()) {
    throw InputError(fmt::format("{}: a viscosity law needs a flow; give 'fluid.viscosity', not 'friction' or 'drag'",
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
  Parts(Model model, Stepper::Notify notify) : stepper(std::move(model), std::move(notify)) {}

  std::shared_ptr<PetscSession> petsc = shared_petsc();
  Stepper stepper;
  std::vector<std::string> columns = history_columns(stepper.model());
  HistoryRow row = history_row(stepper.model(), stepper.record());
  bool has_failed = false;
};

Simulation::Simulation(const std::filesystem::path& case_file, const SimulationOptions& options) {
  Stepper::Notify warn = options.on_warning;
  if (!warn) warn = [](const std::string& message) { fmt::print(stderr, "warning: {}\n", message); };
  with_threads(threads, [&] {
    Case loaded = load_with_law(case_file, options);
    loaded.model.mesh.in_child = true;
    for (const std::string& warning : loaded.warnings) warn(warning);
    parts_ = std::make_unique<Parts>(std::move(loaded.model), std::move(warn));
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
  parts_->row = history_row(parts_->stepper.model(), parts_->stepper.record());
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
  std::vector<std::string> names;
  for (const Rod& rod : parts_->stepper.scene().rods) names.push_back(rod.name());
  return names;
}

std::vector<Simulation::Point> Simulation::centerline(const std::string& rod, int points) const {
  const Rod& found = parts_->stepper.scene().rods[index_of(rod, rod_names(), "rod")];
  if (points < 2) throw InputError(fmt::format("a centreline of {} points has no ends; ask for 2 or more", points));
  std::vector<Point> line;
  for (int k = 0; k < points; ++k) {
    const Vec2 position = found.station(found.length() * k / (points - 1)).position(parts_->stepper.state().q);
    line.push_back({position.x(), position.y()});
  }
  return line;
}

}  // namespace rodfsi
