#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "rodfsi/errors.h"
#include "rodfsi/viscosity.h"

namespace rodfsi {

struct SimulationOptions {
  /// Each is KEY=VALUE, as for --set.
  std::vector<std::string> overrides;

  /// If given, it takes the place of the case's `fluid.viscosity`.
  ViscosityLaw viscosity;

  /// If not given, warnings go to standard error.
  std::function<void(const std::string&)> on_warning;
};

/// One of a case's `output.results`.
struct CheckedResult {
  std::optional<double> value;
  std::optional<double> error;  ///< its bar; none with `accuracy: off`
  std::string reason;           ///< why it has no value, or a larger bar than `accuracy` asks for
};

/// Runs a case into a result folder as the program does: it checks the results, and refines the run until they have
/// their `accuracy`. An earlier run in the folder is kept. `after_step` may throw to stop it. Throws an InputError, a
/// SimulationError or an OutputError.
std::map<std::string, CheckedResult> run_checked(const std::filesystem::path& case_file,
                                                 const std::filesystem::path& folder,
                                                 const SimulationOptions& options = {},
                                                 const std::function<void()>& after_step = {});
/// The same for a case's text.
std::map<std::string, CheckedResult> run_checked_text(const std::string& yaml, const std::filesystem::path& folder,
                                                      const SimulationOptions& options = {},
                                                      const std::function<void()>& after_step = {});

/// A case that the caller takes through time, as one run that is not checked. It writes no files. A program may have
/// several, all in one thread.
class Simulation {
 public:
  struct Point {
    double x = 0;
    double y = 0;
  };

  struct Flow {
    Point velocity;
    double pressure = 0;
  };

  struct SpacePoint {
    double x = 0;
    double y = 0;
    double z = 0;
  };
  struct SpaceFlow {
    SpacePoint velocity;
    double pressure = 0;
  };

  /// Throws an InputError for a mistake in the case, and a SimulationError if it cannot be meshed.
  explicit Simulation(const std::filesystem::path& case_file, const SimulationOptions& options = {});
  /// The same for a case's text. The files that it names are relative to the working folder.
  [[nodiscard]] static Simulation from_text(const std::string& yaml, const SimulationOptions& options = {});
  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;
  ~Simulation();

  [[nodiscard]] bool is_finished() const;

  /// Takes one time step, or the one solve of a steady case. Throws a SimulationError that says why and when it failed.
  /// A step after the last one, or after a failure, is a std::logic_error.
  void step();

  /// Steps until it lands on that much later, or `time.until` ends the run. To pass `time.end` is an InputError.
  /// `after_step` may throw to stop it early, which leaves the simulation sound.
  void advance(double duration, const std::function<void()>& after_step = {});

  [[nodiscard]] double time() const;
  [[nodiscard]] double end_time() const;

  /// The columns of history.csv.
  [[nodiscard]] const std::vector<std::string>& columns() const;

  /// A column's value now, or nothing where history.csv would be empty. An unknown name is an InputError.
  [[nodiscard]] std::optional<double> value(const std::string& column) const;

  [[nodiscard]] std::vector<std::string> rod_names() const;

  /// Two or more points at equal steps of s, from a rod's start to its end.
  [[nodiscard]] std::vector<Point> centerline(const std::string& rod, int points) const;

  /// The last step's flow, as probes read it; nothing for a point outside the fluid.
  [[nodiscard]] std::vector<std::optional<Flow>> flow(const std::vector<Point>& points) const;

  /// 2 or 3. In space the two functions above are an InputError, and these take their place. In the plane z is 0.
  [[nodiscard]] int dimensions() const;
  [[nodiscard]] std::vector<SpacePoint> centerline_in_space(const std::string& rod, int points) const;
  [[nodiscard]] std::vector<std::optional<SpaceFlow>> flow_in_space(const std::vector<SpacePoint>& points) const;

  [[nodiscard]] std::vector<std::string> parameter_names() const;
  [[nodiscard]] double parameter(const std::string& name) const;

  /// From now on every function of time reads this value, as after a jump. A parameter that shapes anything else is an
  /// InputError. So is, at the next step, a value that the case would refuse.
  void set_parameter(const std::string& name, double value);

  /// The whole state as bytes, with the parameters. Any simulation of the same case can restore it, also after a
  /// failure, and then repeats this one's steps to the last bit.
  [[nodiscard]] std::string save() const;
  void restore(const std::string& saved);

 private:
  struct Parts;
  explicit Simulation(std::unique_ptr<Parts> parts);

  std::unique_ptr<Parts> parts_;
};

}  // namespace rodfsi
