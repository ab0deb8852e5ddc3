#include "rodfsi/simulation.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "algebra/blas.h"
#include "algebra/newton/petsc_session.h"
#include "api/steered_run.h"
#include "core/system/process_pool.h"
#include "core/threads.h"
#include "input/text.h"
#include "model/planar/planar_run.h"
#include "model/spatial/spatial_run.h"
#include "study/run/run.h"

namespace rodfsi {
namespace {

/// A caller's viscosity law need not be safe in threads.
void in_one_thread(const std::function<void()>& work) {
  PetscSession::require_mpi();
  const OneBlasThread blas;
  with_threads(1, work);
}

/// What lasts until the program and its last Simulation have both ended. MPI can start only once, and the worker that
/// meshes takes longer to start than many simulations take.
struct Libraries {
  PetscSession petsc;
  std::shared_ptr<ProcessPool> gmsh = std::make_shared<ProcessPool>();
};

std::shared_ptr<Libraries> shared_libraries() {
  static const auto libraries = std::make_shared<Libraries>();
  return libraries;
}

constexpr const char* name_of_text = "<case>";

Notify warner(const SimulationOptions& options) {
  if (options.on_warning) return options.on_warning;
  return [](const std::string& message) { fmt::print(stderr, "warning: {}\n", message); };
}

std::map<std::string, CheckedResult> run_into(const Path& folder, const std::string& text, const Path& file,
                                              const SimulationOptions& options,
                                              const std::function<void()>& after_step) {
  if (folder.empty()) throw InputError("the result folder has no name; give one");
  const Path fixed_folder = std::filesystem::absolute(folder);  // the program may change its working folder meanwhile
  std::exception_ptr stopped;
  const auto should_stop = [&] {
    try {
      if (after_step) after_step();
    } catch (...) {
      stopped = std::current_exception();
    }
    return stopped != nullptr;
  };
  Summary summary;
  in_one_thread([&] {
    summary = run_case({file, options.overrides, fixed_folder},
                       SteeredCase(text, file, options, shared_libraries()->gmsh).plain(),
                       {.notify = warner(options), .should_stop = should_stop})
                  .summary;
  });
  if (stopped) std::rethrow_exception(stopped);
  if (summary.status != Status::completed) throw SimulationError(summary.message);
  std::map<std::string, CheckedResult> results;
  for (const Answer& answer : summary.results) {
    const auto bar = summary.errors.find(answer.name);
    results[answer.name] = bar != summary.errors.end()
                               ? CheckedResult{answer.value, bar->second.size, bar->second.reason}
                               : CheckedResult{answer.value, std::nullopt, answer.reason};
  }
  return results;
}

std::size_t index_of(const std::string& name, const std::vector<std::string>& names, const char* noun) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found != names.end()) return found - names.begin();
  throw InputError(fmt::format("there is no {} {}; {}", noun, quote(name),
                               names.empty() ? "the case has none" : suggestion(name, names)));
}

/// Ten times 0.1 is 1, and durations that add up to the end reach it.
double landing(double now, double duration, double end) {
  if (!(duration >= 0)) throw InputError(fmt::format("cannot advance by {}; give a time of 0 or more", duration));
  if (end == 0) throw InputError("a case without 'time' cannot advance; step() solves it");
  const double later = now + duration;
  if (std::abs(later - end) <= 1e-10 * end && duration > 0) return end;
  if (later > end) {
    throw InputError(fmt::format("cannot advance from t = {:.6g} by {:.6g}, past the end at {:.6g}; raise 'time.end'",
                                 now, duration, end));
  }
  if (duration > 0 && duration < 1e-12 * now)
    throw InputError(
        fmt::format("{:.6g} is too short a time to count at t = {:.6g}; give a longer one", duration, now));
  const double neat = rounded(later, 12);
  return duration > 0 && std::abs(neat - later) < 1e-15 * later ? neat : later;
}

}  // namespace

std::map<std::string, CheckedResult> run_checked(const Path& case_file, const Path& folder,
                                                 const SimulationOptions& options,
                                                 const std::function<void()>& after_step) {
  return run_into(folder, read_text(case_file), case_file, options, after_step);
}

std::map<std::string, CheckedResult> run_checked_text(const std::string& yaml, const Path& folder,
                                                      const SimulationOptions& options,
                                                      const std::function<void()>& after_step) {
  return run_into(folder, decode_text(yaml, name_of_text), name_of_text, options, after_step);
}

struct Simulation::Parts {
  Parts(SteeredCase steered, Notify notify) : run(std::move(steered), std::move(notify)) {}

  static std::unique_ptr<Parts> make(const std::string& text, const Path& file, const SimulationOptions& options) {
    std::unique_ptr<Parts> parts;
    in_one_thread([&] {
      parts = std::make_unique<Parts>(SteeredCase(text, file, options, shared_libraries()->gmsh), warner(options));
    });
    return parts;
  }

  void require_sound_state() const {
    if (run.has_failed()) throw std::logic_error("the simulation has failed; only restore() lets it go on");
  }

  void step(double limit) {
    require_sound_state();
    if (run.stepper().is_finished())
      throw std::logic_error("the simulation has finished; check is_finished first, or raise 'time.end'");
    in_one_thread([&] { run.step(limit); });
    row = run.stepper().columns().values();
  }

  std::shared_ptr<Libraries> libraries = shared_libraries();
  SteeredRun run;
  std::vector<std::string> columns = names_of(run.stepper().columns().infos());
  HistoryRow row = run.stepper().columns().values();
};

Simulation::Simulation(const std::filesystem::path& case_file, const SimulationOptions& options)
    : parts_(Parts::make(read_text(case_file), case_file, options)) {}

Simulation::Simulation(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}

Simulation Simulation::from_text(const std::string& yaml, const SimulationOptions& options) {
  return Simulation(Parts::make(decode_text(yaml, name_of_text), name_of_text, options));
}

Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

bool Simulation::is_finished() const {
  return parts_->run.stepper().is_finished();
}

void Simulation::step() {
  parts_->step(infinity);
}

void Simulation::advance(double duration, const std::function<void()>& after_step) {
  const double target = landing(time(), duration, end_time());
  if (duration == 0) return;
  do {
    parts_->step(target);
    if (after_step) after_step();
  } while (time() < target && !is_finished());
}

double Simulation::time() const {
  return parts_->run.stepper().state().t();
}

double Simulation::end_time() const {
  return parts_->run.simulated().model.time.end;
}

const std::vector<std::string>& Simulation::columns() const {
  return parts_->columns;
}

std::optional<double> Simulation::value(const std::string& column) const {
  return parts_->row[index_of(column, parts_->columns, "column")];
}

std::vector<std::string> Simulation::rod_names() const {
  return parts_->run.simulated().rod_names();
}

int Simulation::dimensions() const {
  return parts_->run.current().model().dimensions;
}

std::vector<Simulation::SpacePoint> Simulation::centerline_in_space(const std::string& rod, int points) const {
  const ModelRun& run = parts_->run.current();
  const NodalBody& found = *run.model().bodies[index_of(rod, rod_names(), "rod")];
  if (points < 2) throw InputError(fmt::format("a centreline of {} points has no ends; ask for 2 or more", points));
  std::vector<SpacePoint> line;
  for (int k = 0; k < points; ++k) {
    const Vec3 position = found.cross_section(found.length() * k / (points - 1), run.state().q()).position;
    line.push_back({position.x(), position.y(), position.z()});
  }
  return line;
}

std::vector<std::optional<Simulation::SpaceFlow>> Simulation::flow_in_space(
    const std::vector<SpacePoint>& points) const {
  const ModelRun& run = parts_->run.current();
  if (!run.model().medium.has_flow())
    throw InputError("friction and drag solve no flow; give 'fluid.viscosity' or 'fluid.slender_body'");
  parts_->require_sound_state();
  if (run.state().steps == 0) throw std::logic_error("no flow has been solved yet; take a step first");
  std::vector<Vec2> places;
  for (const auto& [x, y, z] : points) {
    if (!any_number.allows(x) || !any_number.allows(y) || !any_number.allows(z))
      throw InputError(fmt::format("({}, {}{}) is no point; give numbers {}", x, y,
                                   dimensions() == 3 ? fmt::format(", {}", z) : "", any_number.demand()));
    if (dimensions() == 2 && z != 0)
      throw InputError("a planar case has a flow only at z = 0; give that, or 'dimensions: 3'");
    places.emplace_back(x, y);
  }
  std::vector<std::optional<SpaceFlow>> flows;
  in_one_thread([&] {
    if (const auto* planar = dynamic_cast<const PlanarRun*>(&run)) {
      for (const std::optional<FlowSample>& found :
           sample_flow(planar->medium(), run.state().q(), run.state().flow(), places))
        flows.push_back(found ? std::optional(SpaceFlow{{found->velocity.x(), found->velocity.y()}, found->pressure})
                              : std::nullopt);
      return;
    }
    const WholeFlow whole = dynamic_cast<const SpatialRun&>(run).flow(run.now());
    for (const auto& [x, y, z] : points) {
      const auto [u, pressure, place, is_inside] = whole.at({x, y, z});
      flows.push_back(is_inside ? std::optional(SpaceFlow{{u.x(), u.y(), u.z()}, pressure}) : std::nullopt);
    }
  });
  return flows;
}

std::vector<Simulation::Point> Simulation::centerline(const std::string& rod, int points) const {
  if (dimensions() == 3) throw InputError("the case has three dimensions; call centerline_in_space()");
  std::vector<Point> line;
  for (const SpacePoint& point : centerline_in_space(rod, points)) line.push_back({point.x, point.y});
  return line;
}

std::vector<std::optional<Simulation::Flow>> Simulation::flow(const std::vector<Point>& points) const {
  if (dimensions() == 3) throw InputError("the case has three dimensions; call flow_in_space()");
  std::vector<SpacePoint> places;
  places.reserve(points.size());
  for (const auto& [x, y] : points) places.push_back({x, y});
  std::vector<std::optional<Flow>> flows;
  for (const std::optional<SpaceFlow>& found : flow_in_space(places))
    flows.push_back(found ? std::optional(Flow{{found->velocity.x, found->velocity.y}, found->pressure})
                          : std::nullopt);
  return flows;
}

std::vector<std::string> Simulation::parameter_names() const {
  return parts_->run.simulated().parameters.names();
}

double Simulation::parameter(const std::string& name) const {
  std::ignore = index_of(name, parameter_names(), "parameter");
  return parts_->run.parameter(name);
}

void Simulation::set_parameter(const std::string& name, double value) {
  parts_->run.set_parameter(name, value);
}

std::string Simulation::save() const {
  parts_->require_sound_state();
  return encode_state(parts_->run.save());
}

void Simulation::restore(const std::string& saved) try {
  in_one_thread([&] { parts_->run.restore(decode_state(saved)); });
  parts_->row = parts_->run.stepper().columns().values();
} catch (const DamagedCheckpoint& damage) {
  throw InputError(fmt::format("the saved state is damaged: {}; give what save() has returned", damage.what()));
}

}  // namespace rodfsi
