#pragma once

#include <optional>

#include "fluid/viscosity_formula.h"
#include "mesh/settings.h"

namespace rodfsi {

enum class Element { p2_p1, p1_p1 };

struct FluidSettings {
  double viscosity = 0;  ///< at rest; of a formula, a typical one
  ViscosityLaw law;      ///< this and the next are empty for a constant one
  std::optional<ViscosityFormula> formula;
  std::optional<Function> permeability;
  Element element = Element::p2_p1;
  VectorFunction body_force;
  VectorFunction ambient;

  /// The body force if it is the same everywhere and always, or else zero.
  [[nodiscard]] Vec2 gravity() const { return body_force.is_constant() ? body_force({}) : Vec2::Zero(); }

  [[nodiscard]] bool depends_on_rate() const { return law || (formula && formula->uses_rate); }
  [[nodiscard]] bool depends_on_place() const {
    return (formula && formula->uses_place) || (permeability && !permeability->is_constant());
  }

  [[nodiscard]] double viscosity_at(double shear_rate, const Vec2& place, double t) const {
    if (formula) return formula->value(shear_rate, place, t);
    return law ? law(shear_rate).value : viscosity;
  }
};

[[nodiscard]] inline MeshNeeds mesh_needs(const FluidSettings& fluid, double end_time) {
  return {fluid.element == Element::p2_p1, end_time, fluid.gravity()};
}

}  // namespace rodfsi
