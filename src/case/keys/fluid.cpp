#include "case/keys/sections.h"
#include "coupling/media/flow_medium.h"
#include "coupling/media/local_medium.h"
#include "fluid/carreau_yasuda.h"

namespace rodfsi {
namespace {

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

void declare_medium(Keys& keys, Model& model) {
  keys.value_or_section("viscosity", model.fluid.viscosity, positive, "",
                        "The viscosity of a Newtonian fluid, or a section with the keys below.",
                        [&](Keys& law) { declare_carreau_yasuda(law, model.fluid); });
  model.medium = stokes_flow(model.fluid.viscosity);

  double beta = 0;
  keys.optional("friction", beta, positive, "",
                "No flow is solved: the outline feels this force per length and velocity.");
  if (keys.has("friction")) model.medium = friction(beta);

  keys.section(
      "drag", Presence::optional, "No flow is solved: the centreline feels resistive drag.", [&](Keys& section) {
        DragCoefficients coefficients;
        section.required("tangential", coefficients.tangential, positive,
                         "Force per length and velocity along the rod.");
        section.required("normal", coefficients.normal, positive, "Force per length and velocity across the rod.");
        model.medium = drag(coefficients);
      });
}

void declare_flow(Keys& keys, Given& given) {
  Model& model = given.model;
  keys.defaulted("element", model.fluid.element, Choice<Element>{{"p2-p1", Element::p2_p1}, {"p1-p1", Element::p1_p1}},
                 "Taylor-Hood with curved edges, or the paper's stabilized linear element.");
  keys.scope().samples.clear();
  if (keys.has("body_force") && model.domain.is_bounded()) keys.scope().samples = places_in_fluid(model.domain, 64);
  declare_signals(
      keys, given, [&] { return places_in_fluid(model.domain, 32); },
      [&] { keys.defaulted("body_force", model.fluid.body_force, vector_of("xyt"), "Force per area on the fluid."); });
  model.fluid.body_force = repeated(model.fluid.body_force, model.domain.lattice);
  if (model.medium.is_meshed && !model.domain.is_bounded() && !model.fluid.body_force.is_constant())
    keys.problem("body_force",
                 "in an unbounded domain it must be the same everywhere and always, like gravity; use a 'domain.box', "
                 "or 'fluid.ambient'");
  if (model.medium.is_meshed) return;

  for (const std::string name : {"element", "body_force"}) {
    if (keys.has(name)) given.keys_without_effect.push_back("fluid." + name);
    keys.leave_out(name);
  }
  // Or else a body force would still lift the bodies, and the flow's forcing would still set the steps.
  model.fluid = {};
  model.signals.clear();
}

void declare_ambient(Keys& keys, Given& given) {
  Model& model = given.model;
  given.places.ambient = keys.place("ambient");
  keys.scope().samples.clear();
  bool is_given = false;
  // Only the finished scene tells where it acts.
  std::ignore = keys.collect_functions_of_time([&] {
    is_given = keys.optional("ambient", model.fluid.ambient, vector_of("xyt"), "at rest",
                             "The [flow far away](bodies.md#ambient-flow). `drag` and `friction` feel it too.");
  });
  if (is_given && model.medium.is_meshed && model.domain.is_bounded() && given.domain_is_valid)
    keys.problem("ambient", "a bounded domain has no far away; use 'domain.unbounded', or give its sides a 'velocity'");
}

}  // namespace

void declare_fluid(Keys& keys, Given& given) {
  Model& model = given.model;
  model.medium = stokes_flow(0);  // if the section is missing, the other keys are read as for a flow
  keys.section("fluid", Presence::required, "What resists the rods: give one of `viscosity`, `friction` and `drag`.",
               [&](Keys& fluid) {
                 declare_medium(fluid, model);
                 declare_flow(fluid, given);
                 declare_ambient(fluid, given);
                 fluid.one_of({"viscosity", "friction", "drag"});
               });
  if (model.medium.is_meshed && keys.has("fluid") && !keys.has("domain")) {
    keys.problem("fluid",
                 "a flow needs a 'domain'; add one, as in domain: {unbounded: plane} or domain: {box: {min: [0, 0], "
                 "max: [3, 3]}}");
  }
  keys.scope().samples = {Arguments()};
  keys.defaulted("magnetic_field", model.magnetic_field, vector_of("t"),
                 "A uniform field that turns magnetized rods and bodies.");
}

}  // namespace rodfsi
