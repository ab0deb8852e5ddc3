#pragma once

#include <string>
#include <utility>

#include "rodfsi/errors.h"

namespace rodfsi {

/// A failure that knows its remedy. The simulation puts the time between the two.
class Failure : public SimulationError {
 public:
  Failure(const std::string& what, std::string remedy) : SimulationError(what), remedy_(std::move(remedy)) {}
  [[nodiscard]] const std::string& remedy() const { return remedy_; }

 private:
  std::string remedy_;
};

/// A failure that a shorter time step may cure.
class StepFailure : public Failure {
 public:
  using Failure::Failure;
};

/// A step that would take one outline through another.
class Collision : public StepFailure {
 public:
  using StepFailure::StepFailure;
};

}  // namespace rodfsi
