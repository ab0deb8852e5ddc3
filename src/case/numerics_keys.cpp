#include <fmt/core.h>

#include "case/draft.h"
#include "core/limits.h"

namespace rodfsi {
namespace {

using Presence = Keys::Presence;

void declare_contact(Keys& keys, Draft& draft) {
  ContactSettings& contact = draft.model.contact;
  const Keys::Body body = [&](Keys& section) {
    section.automatic("gap", contact.gap, positive, "a tenth of the least thickness",
                      "The distance at which outlines start to repel.");
    section.automatic("force", contact.force, positive, "from the loads and the stiffness",
                      "What a tip carries at about half that distance.");
  };
  const char* help = "Keeps rods from passing through each other and through walls. With `off`, touching ends the run.";
  const Node* given = keys.node().find("contact");
  draft.contact_place = keys.place("contact");
  if (keys.describing() || (given != nullptr && given->is_scalar())) {
    keys.value_or_section("contact", contact.enabled, Choice<bool>{{"on", true}, {"off", false}}, nullptr, help, body);
  } else {
    keys.section("contact", Presence::defaulted, help, body);
  }
}

void declare_mesh(Keys& keys, MeshSettings& mesh) {
  keys.automatic("near", mesh.near, positive, "from the rods' length and wavelength",
                 "The spacing of nodes on rods and obstacles. Bends, corners and narrow gaps get less.");
  keys.automatic("far", mesh.far, positive, "from the domain's width", "The largest cell size.");
  keys.automatic("growth", mesh.growth, Number{0.01, true, 1}, "from `far`",
                 "How fast the cell size grows with distance, close to a body.");
  keys.defaulted("refinement", mesh.refinement, Number{0.5, true, 64},
                 "Divides every cell size, those that refine by themselves too.");
  keys.defaulted("remesh", mesh.remesh,
                 Choice<Remesh>{{"when-needed", Remesh::when_needed}, {"every-step", Remesh::every_step}},
                 "Move the mesh while it stays good, or make a new one each step as the paper does.");
  if (mesh.far > 0 && mesh.near > mesh.far) keys.problem("near", "it exceeds 'mesh.far'; lower it, or raise 'far'");
}

void declare_time(Keys& keys, Draft& draft) {
  TimeSettings& time = draft.model.time;
  keys.required("end", time.end, positive, "When the run ends.");
  keys.automatic(
      "scheme", time.scheme,
      Choice<Scheme>{{"bdf", Scheme::bdf},
                     {"bdf2", Scheme::bdf2},
                     {"explicit", Scheme::forward},
                     {"semi-implicit", Scheme::semi_implicit},
                     {"pseudo-implicit", Scheme::pseudo_implicit}},
      "`bdf`; `bdf2` for a constant step",
      "bdf chooses its order, up to 5. bdf2 is of second order. The others, the paper's, are of first order.");
  keys.optional("step", time.step, positive, "adaptive steps", "A constant step; with `tolerance`, the first one.");
  keys.automatic("tolerance", time.tolerance, Number{1e-10, true, 0.1},
                 "without `step`: `5e-4` for bdf, `7e-4` for bdf2, else `1e-4`",
                 "The error that an adaptive step may make, relative to the size of the rods' recent motion.");
  keys.automatic("max_step", time.max_step, positive, "`end` / 50", "The longest adaptive step.");
  draft.step_place = keys.place("step");

  const bool constant = keys.has("step") && !keys.has("tolerance");
  if (constant) keys.refuse("max_step", "it limits adaptive steps only; add 'tolerance', or remove it or 'step'");
  if (time.scheme == Scheme::forward && !constant) {
    keys.problem("scheme", "the explicit scheme takes constant steps only; give 'step', and no 'tolerance'");
  }
  if (time.scheme == Scheme::bdf && constant) {
    keys.problem("scheme", "bdf chooses its order with its steps; add 'tolerance', remove 'step', or choose bdf2");
  }
  if (time.max_step > 0 && time.step > time.max_step) keys.problem("step", "it exceeds 'max_step'; lower it");
  if (const double longest = constant ? time.step : time.max_step; longest > 0 && time.end / longest > limits::steps) {
    keys.problem(constant ? "step" : "max_step",
                 fmt::format("this takes more than the limit of {} steps; raise it, or lower 'end'", limits::steps));
  }
}

}  // namespace

void declare_numerics(Keys& keys, Draft& draft) {
  Model& model = draft.model;
  declare_contact(keys, draft);
  draft.mesh_place = keys.place("mesh");
  keys.section("mesh", Presence::defaulted, "The fluid's triangles.",
               [&](Keys& mesh) { declare_mesh(mesh, model.mesh); });
  if (!model.has_flow()) {
    if (keys.has("mesh")) draft.keys_without_effect.emplace_back("mesh");
    keys.leave_out("mesh");
  }
  keys.section("time", Presence::optional,
               "Without this section there is one solve: the steady flow, or with rods the first instant.",
               [&](Keys& time) { declare_time(time, draft); });
  keys.section("solver", Presence::defaulted, "How a step is solved.", [&](Keys& solver) {
    solver.defaulted(
        "coupling", model.solver.coupling,
        Choice<Coupling>{{"monolithic", Coupling::monolithic}, {"reduced", Coupling::reduced}},
        "One Newton-Krylov iteration for flow and rods, or the paper's, with a flow solve inside each evaluation.");
    solver.automatic("tolerance", model.solver.tolerance, Number{1e-13, true, 1e-2},
                     "`time.tolerance`; `1e-6` for constant steps; `1e-10` when steady",
                     "The residual that ends Newton's method, relative to the viscous forces.");
  });
}

void declare_output(Keys& keys, Draft& draft) {
  OutputSettings& output = draft.result.output;
  Model& model = draft.model;
  const bool steady = !keys.has("time");
  keys.section("output", Presence::defaulted, "What is written. It never changes the results.", [&](Keys& section) {
    std::string directory;
    if (section.optional("directory", directory, Text(),
                         "`results/` and the case file's stem, below the working folder",
                         "The result folder, relative to the case file.")) {
      output.directory = (draft.folder / directory).lexically_normal();
    }
    section.automatic("every", output.every, Interval(), "`time.end` / 100", "The time between ParaView frames.");
    if (section.automatic("average", output.average, pair_of_numbers, "the second half",
                          "The window of the means in `summary.json`.") &&
        !steady && !(output.average.x() >= 0 && output.average.x() < output.average.y())) {
      section.problem("average", "the window is empty; give [from, to] with 0 <= from < to");
    }
    if (steady) section.refuse("average", "a steady run has no window; add 'time', or remove it");
    section.list("probes", "probe", limits::obstacles, "Points whose velocity and pressure go into the history.",
                 [&](Keys& entry) {
                   Probe probe;
                   entry.required("name", probe.name, Text(), "Names its columns.");
                   if (!entry.required("position", probe.position, pair_of_numbers, "Where it is.")) return;
                   model.probes.push_back(probe);
                   draft.probe_places.push_back(entry.place());
                 });
    if (!model.has_flow() && !model.probes.empty()) draft.keys_without_effect.emplace_back("output.probes");
  });
}

}  // namespace rodfsi
