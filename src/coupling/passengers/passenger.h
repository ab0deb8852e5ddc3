#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "core/archive.h"
#include "core/history/columns.h"
#include "fluid/background.h"
#include "fluid/space.h"

namespace rodfsi {

/// A mesh in its present shape, with the flow's unknowns on it.
struct FlowGrid {
  const Mesh& mesh;
  const MeshShape& shape;
  const Space& space;
};

/// Something in the flow that does not act on it: probes, or a field that it carries.
class Passenger {
 public:
  Passenger() = default;
  Passenger(const Passenger&) = delete;
  Passenger& operator=(const Passenger&) = delete;
  virtual ~Passenger() = default;

  /// After each step. The true flow is `flow` plus the background.
  virtual void follow(const FlowGrid& grid, const Vector& flow, const Background& background, double dt) = 0;

  /// Before a new mesh replaces the old one.
  virtual void change_mesh(const FlowGrid& /*from*/, const FlowGrid& /*to*/) {}

  /// The columns refer to the passenger.
  virtual void add_columns(Columns& columns) const = 0;
  virtual void serialize(Archive& /*archive*/) {}
};

using Passengers = std::vector<std::unique_ptr<Passenger>>;
using MakePassenger = std::function<std::unique_ptr<Passenger>()>;

}  // namespace rodfsi
