#pragma once

#include "core/function.h"
#include "mesh/settings.h"
#include "rodfsi/viscosity.h"

namespace rodfsi {

enum class Element { p2_p1, p1_p1 };

struct FluidSettings {
  double viscosity = 0;  ///< at rest
  ViscosityLaw law;      ///< empty for a Newtonian fluid
  Element element = Element::p2_p1;
  VectorFunction body_force;
  VectorFunction ambient;

  /// The body force if it is the same everywhere and always, or else zero.
  [[nodiscard]] Vec2 gravity() const { return body_force.is_constant() ? body_force({}) : Vec2::Zero(); }

  [[nodiscard]] Viscosity viscosity_at(double shear_rate) const {
    return law ? law(shear_rate) : Viscosity{viscosity, 0};
  }
};

[[nodiscard]] inline MeshNeeds mesh_needs(const FluidSettings& fluid, double end_time) {
  return {fluid.element == Element::p2_p1, end_time, fluid.gravity()};
}

}  // namespace rodfsi
