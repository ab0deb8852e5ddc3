#include <fmt/format.h>

#include "case/keys/sections.h"
#include "case/passes.h"
#include "core/limits.h"

namespace rodfsi {
namespace {

void declare_contact(Keys& keys, ParsedCase& parsed) {
  ContactSettings& contact = parsed.model.contact;
  const Keys::Body body = [&](Keys& section) {
    section.automatic("gap", parsed.automatic.contact_gap, positive,
                      "a tenth of the least thickness; for a body, a hundredth of its width",
                      "The distance at which outlines start to repel.");
    section.automatic("force", parsed.automatic.contact_force, positive, "from the loads and the stiffness",
                      "What a tip carries at about half that distance.");
  };
  const char* help = "Keeps rods from passing through each other and through walls. With `off`, touching ends the run.";
  const Node* node = keys.node().find("contact");
  parsed.places.contact = keys.place("contact");
  if (keys.describing() || (node != nullptr && node->is_scalar())) {
    keys.value_or_section("contact", contact.enabled, Choice<bool>{{"on", true}, {"off", false}}, nullptr, help, body);
  } else {
    keys.section("contact", Presence::defaulted, help, body);
  }
}

/// A share, or `off`, which reads as 0.
struct Accuracy {
  using Value = double;
  static constexpr Number range{1e-6, true, 0.5};

  [[nodiscard]] static double parse(const Node& node, Scope& scope) {
    const std::string word = folded(node.text);
    // Tools that follow YAML 1.1 write `off` back as a flag.
    if (word != "off" && word != "false" && word != "no") return range.parse(node, scope);
    scope.meaning += "off";
    return 0;
  }
  [[nodiscard]] static Node write(double value) { return value == 0 ? Node::scalar("off") : Number::write(value); }
  [[nodiscard]] static TypeInfo info() { return {TypeInfo::Kind::number_or_flag, range.info().text + ", or `off`"}; }
};

void declare_mesh(Keys& keys, ParsedCase& parsed) {
  MeshSettings& mesh = parsed.model.mesh;
  keys.automatic("near", parsed.automatic.mesh_near, positive, "from the rods' length and wavelength",
                 "The spacing of nodes on rods, bodies and obstacles. Bends, corners and narrow gaps get less.");
  keys.automatic("far", parsed.automatic.mesh_far, positive, "from the domain's width", "The largest cell size.");
  keys.automatic("growth", parsed.automatic.mesh_growth, Number{0.01, true, 1}, "from `far`",
                 "How fast the cell size grows with distance, close to a body.");
  keys.defaulted("refinement", mesh.refinement, Number{0.5, true, 64},
                 "Divides every cell size, those that refine by themselves too.");
  keys.automatic("tolerance", parsed.automatic.mesh_tolerance, Accuracy(),
                 "a fifth of `accuracy`; `off` with `near` or `far` in a plain fluid",
                 "The mesh [adapts to the flow](method.md#adapting-the-mesh) until its estimated error is this share "
                 "of the dissipation.");
  keys.defaulted("remesh", mesh.remesh,
                 Choice<Remesh>{{"when-needed", Remesh::when_needed}, {"every-step", Remesh::every_step}},
                 "Move the mesh while it stays good, or make a new one each step as the paper does.");
  keys.optional("follow_species", parsed.mesh_follows_species, Flag(), "`true`",
                "Species get smaller cells of their own where their layers need them.");
  if (!parsed.model.domain.is_bounded() && parsed.model.medium.is_meshed && keys.has("far"))
    keys.problem("far", "cells grow without limit in an unbounded domain; remove it, and use 'growth' or 'refinement'");
  if (parsed.automatic.mesh_near.given.value_or(0) > parsed.automatic.mesh_far.given.value_or(infinity))
    keys.problem("near", "it exceeds 'mesh.far'; lower it, or raise 'far'");
}

/// A word, or a condition on columns.
struct UntilRule {
  using Value = std::pair<Until, Quantity>;

  [[nodiscard]] static Value parse(const Node& node, Scope& scope) {
    if (node.text.find_first_of("<>") != std::string::npos)
      return {Until::condition, QuantityFormula{&known_reductions()}.parse(node, scope)};
    const std::string word = folded(node.text);
    if (word == "end") return {Until::end, {}};
    if (word != "steady" && word != "periodic")
      throw BadValue(quote(node.text) +
                     " is no rule; give steady, periodic, or a condition with < or >, such as swimmer.center_x < 0.2");
    scope.meaning = word;
    return {word == "steady" ? Until::steady : Until::periodic, {}};
  }
  [[nodiscard]] static TypeInfo info() {
    return {TypeInfo::Kind::text, "`end`, `steady`, `periodic`, or a condition on columns"};
  }
};

void declare_until(Keys& keys, ParsedCase& parsed) {
  TimeSettings& time = parsed.model.time;
  keys.automatic("period", parsed.automatic.period, positive, "that of the forcing, if it has one",
                 "The time of one beat.");
  UntilRule::Value rule;
  if (!keys.optional("until", rule, UntilRule(), "`end`", "Ends the run sooner; `end` stays the limit.")) return;
  time.until = rule.first;
  time.until_meaning = keys.scope().meaning;
  if (time.until == Until::condition) parsed.condition = {{"", rule.second}, keys.place("until")};
}

void declare_time(Keys& keys, ParsedCase& parsed) {
  TimeSettings& time = parsed.model.time;
  keys.required("end", time.end, positive, "When the run ends.");
  keys.automatic(
      "scheme", parsed.automatic.scheme,
      Choice<Scheme>{{"bdf", Scheme::bdf},
                     {"bdf2", Scheme::bdf2},
                     {"explicit", Scheme::forward},
                     {"semi-implicit", Scheme::semi_implicit},
                     {"pseudo-implicit", Scheme::pseudo_implicit}},
      "`bdf`; `bdf2` for a constant step",
      "bdf chooses its order, up to 5. bdf2 is of second order. The others, the paper's, are of first order.");
  keys.optional("step", time.step, positive, "adaptive steps", "A constant step; with `tolerance`, the first one.");
  keys.automatic("tolerance", parsed.automatic.time_tolerance, Number{1e-10, true, 0.1},
                 "without `step`: `5e-4` for bdf, `7e-4` for bdf2, else `1e-4`",
                 "The error that an adaptive step may make, relative to the size of the recent motion. A rigid body "
                 "with no rod on it, or a variable, gets a tenth.");
  keys.automatic("max_step", parsed.automatic.max_step, positive, "`end` / 50", "The longest adaptive step.");
  declare_until(keys, parsed);

  const bool constant = keys.has("step") && !keys.has("tolerance");
  const std::optional<Scheme>& scheme = parsed.automatic.scheme.given;
  const double max_step = parsed.automatic.max_step.given.value_or(0);
  if (constant) keys.refuse("max_step", "it limits adaptive steps only; add 'tolerance', or remove it or 'step'");
  if (scheme == Scheme::forward && !constant) {
    keys.problem("scheme", "the explicit scheme takes constant steps only; give 'step', and no 'tolerance'");
  }
  if (scheme == Scheme::bdf && constant) {
    keys.problem("scheme", "bdf chooses its order with its steps; add 'tolerance', remove 'step', or choose bdf2");
  }
  if (max_step > 0 && time.step > max_step) keys.problem("step", "it exceeds 'max_step'; lower it");
  if (const double longest = constant ? time.step : max_step; longest > 0 && time.end / longest > limits::steps) {
    keys.problem(constant ? "step" : "max_step",
                 fmt::format("this takes more than the limit of {} steps; raise it, or lower 'end'", limits::steps));
  }
}

}  // namespace

void declare_numerics(Keys& keys, ParsedCase& parsed) {
  Model& model = parsed.model;
  parsed.places.time = keys.place("time");
  keys.automatic("accuracy", parsed.automatic.accuracy, Accuracy(), "`0.01`; `off` with `time.step` or `mesh.near`",
                 "Each result is [checked](accuracy.md), and the run is refined until its error bar is within this "
                 "share of it.");
  declare_contact(keys, parsed);
  parsed.places.mesh = keys.place("mesh");
  keys.section("mesh", Presence::defaulted, "The fluid's triangles.", [&](Keys& mesh) { declare_mesh(mesh, parsed); });
  if (!model.medium.is_meshed) {
    if (keys.has("mesh")) parsed.keys_without_effect.emplace_back("mesh");
    keys.leave_out("mesh");
  }
  keys.section("time", Presence::optional,
               "Without this section there is one solve: the steady flow, or with rods the first instant.",
               [&](Keys& time) { declare_time(time, parsed); });
  keys.section("solver", Presence::defaulted, "How a step is solved.", [&](Keys& solver) {
    solver.defaulted(
        "coupling", model.solver.coupling,
        Choice<Coupling>{{"monolithic", Coupling::monolithic}, {"reduced", Coupling::reduced}},
        "One Newton-Krylov iteration for flow and rods, or the paper's, with a flow solve inside each evaluation.");
    solver.defaulted("factorization", model.solver.factorization,
                     Choice<DirectSolver>{{"auto", DirectSolver::automatic}, {"mumps", DirectSolver::mumps}},
                     "`mumps` takes the [library path](method.md#libraries-and-fast-paths): deal.II assembles, and "
                     "MUMPS factorizes through PETSc.");
    model.fluid.uses_kernels = model.solver.factorization != DirectSolver::mumps;
    solver.automatic("tolerance", parsed.automatic.solver_tolerance, Number{1e-13, true, 1e-2},
                     "the least tolerance of a body; `1e-6` for constant steps; `1e-10` when steady",
                     "The residual that ends Newton's method, relative to the viscous forces.");
  });
}

}  // namespace rodfsi
