#pragma once

#include <map>

#include "case/stored_case.h"
#include "rodfsi/simulation.h"

namespace rodfsi {

/// A case whose parameters a caller may set. Until one is set it is the case that the program runs. After that it is
/// read again with the same choices, and its functions of time take that parameter from the run's VariableHistory.
class SteeredCase {
 public:
  /// The text is decoded. Throws an InputError.
  SteeredCase(std::string text, Path file, SimulationOptions options, std::shared_ptr<ProcessPool> workers);

  [[nodiscard]] const Case& plain() const { return plain_; }
  [[nodiscard]] const StoredCase& stored() const { return stored_; }

  /// Takes over the choices of another run. Throws an InputError unless that is of the same case.
  void adopt(const StoredCase& other);

  /// For these values of the parameters that change.
  [[nodiscard]] Model model_with(const Constants& live);
  /// The key of a support that would jump at time t, if the values changed so.
  [[nodiscard]] std::optional<std::string> motion_that_jumps(const Constants& before, const Constants& after,
                                                             Instant t);

  /// Throws an InputError if the case would be refused with these values, and returns new warnings. It takes a reading
  /// of the whole case, so it passes over values close to those that it has seen.
  [[nodiscard]] std::vector<std::string> review(Constants live);

 private:
  struct Variant {
    Model model;
    std::vector<Reader> motions;
  };

  [[nodiscard]] Case read(const std::vector<std::string>& choices, RodNodes nodes, const Constants& live) const;
  /// With the stored choices.
  [[nodiscard]] Case read_as(const StoredCase& stored, Case fresh, const Constants& live) const;
  [[nodiscard]] const Variant& variant_with(const Constants& live);
  [[nodiscard]] bool is_familiar(const Constants& live) const;

  std::string text_;
  Path file_;
  Path folder_;  ///< the working one at the first reading
  SimulationOptions options_;
  std::shared_ptr<ProcessPool> workers_;
  Case first_;
  Case plain_;  ///< the first, or that with another run's choices
  StoredCase stored_;
  std::map<std::vector<std::string>, Variant> variants_;  ///< by the names of their live parameters
  std::map<std::string, Vec2> reviewed_;                  ///< the least and the greatest value of each
  std::set<std::string> warned_of_;
};

}  // namespace rodfsi
