#include "case/keys/sections.h"
#include "core/wording.h"
#include "fluid/carreau_yasuda.h"
#include "media/flow/flow_medium.h"
#include "media/local_medium.h"
#include "media/slender/slender_medium.h"
#include "transport/polymer/laws.h"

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

void declare_viscosity(Keys& keys, ParsedCase& parsed) {
  FluidSettings& fluid = parsed.model.fluid;
  parsed.places.viscosity = keys.place("viscosity");
  const std::string rate = "shear_rate";
  const std::vector<std::string> more{rate};
  Function viscosity;
  keys.scope().samples.clear();
  const auto declare = [&] {
    keys.value_or_section("viscosity", viscosity, Formula{"xyt", positive, &more}, "",
                          "A number, a [formula](fluids.md#a-viscosity-that-varies), or a section with the keys below. "
                          "With a polymer, the solvent's.",
                          [&](Keys& law) { declare_carreau_yasuda(law, fluid); });
  };
  for (const FunctionOfTime& found : keys.collect_functions_of_time(declare))
    parsed.scene_signals.push_back({found.function, -1});
  if (const auto readers = keys.scope().readers.find(rate);
      readers != keys.scope().readers.end() && readers->second.contains("fluid.viscosity"))
    parsed.warnings.emplace_back(
        "in 'fluid.viscosity', shear_rate is your parameter and not the flow's own rate; rename it to use that");
  if (viscosity.is_constant()) {
    if (!fluid.law) fluid.viscosity = viscosity(0);
    return;
  }
  const std::set<std::string>& used = keys.scope().variables_used;
  fluid.formula = {viscosity, used.contains(rate) && !keys.scope().defines(rate),
                   used.contains("x") || used.contains("y")};
  if (fluid.formula->uses_place) fluid.formula->formula = repeated(viscosity, parsed.model.domain.lattice);
}

void declare_polymer(Keys& keys, PolymerSettings& polymer) {
  enum class Law { oldroyd_b, giesekus, fene_p };
  Law law = Law::oldroyd_b;
  const bool has_law = keys.required(
      "model", law, Choice<Law>{{"oldroyd-b", Law::oldroyd_b}, {"giesekus", Law::giesekus}, {"fene-p", Law::fene_p}},
      "Its law.");
  keys.required("viscosity", polymer.viscosity, positive, "What it adds to the solvent's in a slow flow.");
  keys.required("relaxation_time", polymer.relaxation_time, positive, "Over which its stress fades.");
  const auto number_of = [&](Law owner, const std::string& model, const std::string& name, const Number& range,
                             const char* help) {
    double value = 0;
    keys.optional(name, value, range, ("required for " + model).c_str(), help);
    if (has_law && law != owner) keys.refuse(name, "only 'model: " + model + "' has it; remove it");
    if (has_law && law == owner && !keys.has(name))
      keys.problem("", "this model needs one more number; add " + quote(name));
    return value;
  };
  const double mobility =
      number_of(Law::giesekus, "giesekus", "mobility", {0, true, 0.5}, "How much faster it relaxes when stretched.");
  const double extensibility =
      number_of(Law::fene_p, "fene-p", "extensibility", {2, false}, "L², the greatest trace of its conformation.");
  polymer.law = std::make_shared<OldroydB>();
  if (law == Law::giesekus) polymer.law = std::make_shared<Giesekus>(mobility);
  if (law == Law::fene_p) polymer.law = std::make_shared<FeneP>(extensibility);
}

/// What a flow with a viscosity may have besides.
void declare_additions(Keys& keys, ParsedCase& parsed) {
  Model& model = parsed.model;
  parsed.places.polymer = keys.place("polymer");
  keys.section("polymer", Presence::optional, "A [polymer](fluids.md#polymers), which makes the fluid viscoelastic.",
               [&](Keys& polymer) { declare_polymer(polymer, parsed.polymer.emplace()); });
  parsed.places.permeability = keys.place("permeability");
  keys.scope().samples.clear();
  if (Function permeability; keys.optional("permeability", permeability, Formula{"xy", positive}, "no matrix",
                                           "Of a [porous matrix](fluids.md#a-porous-matrix) at rest, such as a gel."))
    model.fluid.permeability = repeated(permeability, model.domain.lattice);
  for (const char* name : {"polymer", "permeability"}) {
    if (!model.medium.is_meshed)
      keys.refuse(name,
                  parsed.meshless("does", "do") + " not go with it; give a 'viscosity' in its place, or remove this");
  }
}

void declare_medium(Keys& keys, ParsedCase& parsed) {
  Model& model = parsed.model;
  declare_viscosity(keys, parsed);
  parsed.places.slender_body = keys.place("slender_body");
  keys.section("slender_body", Presence::optional,
               "[Round filaments](fluids.md#round-filaments) in a fluid of three dimensions, with no mesh.",
               [&](Keys& section) {
                 section.required("viscosity", parsed.slender_viscosity, positive, "The fluid's.");
                 model.medium = slender_body({});
               });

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
        section.optional("rotational", coefficients.rotational, positive, "`normal` times the square of the thickness",
                         "In space, torque per length and rate of spin about the tangent.");
        only_in_space(section, {"rotational"});
        model.medium = drag(coefficients);
      });
}

void declare_flow(Keys& keys, ParsedCase& parsed) {
  Model& model = parsed.model;
  keys.defaulted("element", model.fluid.element, Choice<Element>{{"p2-p1", Element::p2_p1}, {"p1-p1", Element::p1_p1}},
                 "Taylor-Hood with curved edges, or the paper's stabilized linear element.");
  keys.scope().samples.clear();
  if (keys.has("body_force") && model.domain.is_bounded()) keys.scope().samples = places_in_fluid(model.domain, 64);
  declare_signals(
      keys, parsed, [&] { return places_in_fluid(model.domain, 32); },
      [&] { keys.defaulted("body_force", model.fluid.body_force, vector_of("xyt"), "Force per area on the fluid."); });
  model.fluid.body_force = repeated(model.fluid.body_force, model.domain.lattice);
  if (model.medium.is_meshed && !model.domain.is_bounded() && !model.fluid.body_force.is_constant())
    keys.problem("body_force",
                 "in an unbounded domain it must be the same everywhere and always, like gravity; use a 'domain.box', "
                 "or 'fluid.ambient'");
  if (model.medium.is_meshed) {
    if (model.fluid.element == Element::p1_p1 && (parsed.polymer || model.fluid.permeability))
      keys.problem("element", "p1-p1 does not go with a 'polymer' or a 'permeability'; remove it");
    return;
  }
  if (model.medium.is_round)
    keys.refuse("body_force", "'slender_body' has no buoyancy; give each body its net weight as a force");

  for (const std::string name : {"element", "body_force"}) {
    if (keys.has(name)) parsed.keys_without_effect.push_back("fluid." + name);
    keys.leave_out(name);
  }
  // Or else a body force would still lift the bodies, and the flow's forcing would still set the steps.
  model.fluid = {};
  model.signals.clear();
}

void declare_ambient(Keys& keys, ParsedCase& parsed) {
  Model& model = parsed.model;
  parsed.places.ambient = keys.place("ambient");
  keys.scope().samples.clear();
  bool is_given = false;
  // Only the finished scene tells where it acts.
  std::ignore = keys.collect_functions_of_time([&] {
    is_given = keys.optional("ambient", model.fluid.ambient, vector_of("xyt"), "at rest",
                             "The [flow far away](bodies.md#ambient-flow). `drag` and `friction` feel it too.");
  });
  if (is_given && model.medium.is_meshed && model.domain.is_bounded() && parsed.domain_is_valid)
    keys.problem("ambient", "a bounded domain has no far away; use 'domain.unbounded', or give its sides a 'velocity'");
}

}  // namespace

void declare_fluid(Keys& keys, ParsedCase& parsed) {
  Model& model = parsed.model;
  model.medium = stokes_flow(0);  // if the section is missing, the other keys are read as for a flow
  keys.section(
      "fluid", Presence::required,
      "What resists the rods: give one of `viscosity`, `slender_body`, `friction` and `drag`.", [&](Keys& fluid) {
        for (const char* name : {"viscosity", "friction"}) {
          if (!is_in_space(keys) || !fluid.has(name)) continue;
          fluid.problem(name,
                        "this fluid is planar; with 'dimensions: 3' give 'slender_body: {viscosity: ...}' or 'drag'");
          fluid.give_up();
        }
        declare_medium(fluid, parsed);
        declare_additions(fluid, parsed);
        declare_flow(fluid, parsed);
        declare_ambient(fluid, parsed);
        fluid.one_of({"viscosity", "slender_body", "friction", "drag"});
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
