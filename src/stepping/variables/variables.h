#pragma once

#include "stepping/variables/case_variables.h"
#include "stepping/variables/switches.h"

namespace rodfsi {

/// All variables of a run, those of the rods and then those of the case, with their errors and their switches.
struct Variables {
  CaseVariables of_case;
  std::vector<Variable> all;
  VariableErrors errors;
  Switches switches;

  /// The arguments must outlive it.
  Variables(const Model& model, const Columns& columns);
  Variables(const Variables&) = delete;
  Variables& operator=(const Variables&) = delete;
  ~Variables() = default;

  /// The inner values at t = 0, without the columns. Throws a Failure.
  [[nodiscard]] Vector initial(const Bodies& bodies) const;
  void serialize(Archive& archive, const State& state);
};

}  // namespace rodfsi
