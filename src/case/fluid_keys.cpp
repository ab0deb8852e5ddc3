#include "case/draft.h"
#include "fluid/carreau_yasuda.h"
#include "stepping/signals.h"

namespace rodfsi {
namespace {

using Presence = Keys::Presence;

void declare_carreau_yasuda(Keys& keys, FluidSettings& fluid) {
  CarreauYasuda law;
  int model = 0;
  keys.required("model", model, Choice<int>{{"carreau-yasuda", 0}}, "The viscosity law.");
  const bool has_zero = keys.required("zero_shear", law.zero_shear, positive, "The viscosity at rest.");
  keys.defaulted("infinite_shear", law.infinite_shear, not_negative, "The viscosity that a thinning fluid tends to.");
  keys.required("time_constant", law.time_constant, not_negative,
                "One over the shear rate at which the change sets in.");
  keys.required("power_index", law.power_index, Number{0, false, 10},
                "Below 1 the fluid thins with shear; above 1 it thickens.");
  keys.defaulted("yasuda_exponent", law.yasuda_exponent, Number{0, false, 50}, "The sharpness of the change.");
  if (has_zero && law.infinite_shear > law.zero_shear) {
    keys.problem("infinite_shear",
                 "it exceeds 'zero_shear'; for a thickening fluid give a 'power_index' above 1 instead");
  }
  fluid.viscosity = law.zero_shear;
  fluid.law = law;
}

}  // namespace

void declare_fluid(Keys& keys, Draft& draft) {
  Model& model = draft.model;
  draft.fluid_place = keys.place("fluid");
  keys.section(
      "fluid", Presence::required, "What resists the rods: give one of `viscosity`, `friction` and `drag`.",
      [&](Keys& fluid) {
        fluid.value_or_section("viscosity", model.fluid.viscosity, positive, "",
                               "The viscosity of a Newtonian fluid, or a section with the keys below.",
                               [&](Keys& law) { declare_carreau_yasuda(law, model.fluid); });
        if (fluid.has("friction")) model.friction = 0;
        fluid.optional("friction", model.friction, positive, "",
                       "No flow is solved: the outline feels this force per length and velocity.");
        fluid.section(
            "drag", Presence::optional, "No flow is solved: the centreline feels resistive drag.", [&](Keys& section) {
              DragCoefficients& drag = model.drag.emplace();
              section.required("tangential", drag.tangential, positive, "Force per length and velocity along the rod.");
              section.required("normal", drag.normal, positive, "Force per length and velocity across the rod.");
            });
        fluid.defaulted("element", model.fluid.element,
                        Choice<Element>{{"p2-p1", Element::p2_p1}, {"p1-p1", Element::p1_p1}},
                        "Taylor-Hood with curved edges, or the paper's stabilized linear element.");
        if (fluid.has("body_force")) fluid.scope().samples = places_in_fluid(model.domain, 64);
        fluid.defaulted("body_force", model.fluid.body_force, vector_of("xyt"), "Force per area on the fluid.");
        fluid.one_of({"viscosity", "friction", "drag"});

        for (const std::string name : {"element", "body_force"}) {
          if (model.has_flow()) break;
          if (fluid.has(name)) draft.keys_without_effect.push_back("fluid." + name);
          fluid.leave_out(name);
        }
        if (!model.has_flow()) model.fluid = {};  // or else a body force would still lift the rods
      });
  if (model.has_flow() && keys.has("fluid") && !keys.has("domain")) {
    keys.problem("fluid", "a flow needs a 'domain'; add one, as in domain: {box: {min: [0, 0], max: [3, 3]}}");
  }
  keys.scope().samples = {Arguments()};
  keys.defaulted("magnetic_field", model.magnetic_field, vector_of("t"), "A uniform field that turns magnetized rods.");
}

}  // namespace rodfsi
