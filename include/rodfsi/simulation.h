#pragma once

#include <filesystem>
#include <functional>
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

/// A case that the caller takes through time. It writes no files. A program may have several, all in one thread.
class Simulation {
 public:
  struct Point {
    double x = 0;
    double y = 0;
  };

  /// Throws an InputError for a mistake in the case, and a SimulationError if it cannot be meshed.
  explicit Simulation(const std::filesystem::path& case_file, const SimulationOptions& options = {});
  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;
  ~Simulation();

  [[nodiscard]] bool is_finished() const;

  /// Takes one time step, or the one solve of a steady case. Throws a SimulationError that says why and when it failed.
  /// A step after the last one, or after a failure, is a std::logic_error.
  void step();

  [[nodiscard]] double time() const;

  /// The columns of history.csv.
  [[nodiscard]] const std::vector<std::string>& columns() const;

  /// A column's value now, or nothing where history.csv would be empty. An unknown name is an InputError.
  [[nodiscard]] std::optional<double> value(const std::string& column) const;

  [[nodiscard]] std::vector<std::string> rod_names() const;

  /// Two or more points at equal steps of s, from a rod's start to its end.
  [[nodiscard]] std::vector<Point> centerline(const std::string& rod, int points) const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace rodfsi
