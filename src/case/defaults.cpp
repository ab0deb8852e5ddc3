#include "case/defaults.h"

#include <fmt/core.h>

#include <algorithm>

namespace rodfsi {
namespace {

void fill(double& setting, double value) {
  if (setting == 0) setting = rounded(value, 10);
}

void choose_mesh(Draft& draft, const std::vector<RodScales>& scales) {
  Model& model = draft.model;
  MeshSettings& mesh = model.mesh;
  double near = infinity;
  double resolves = infinity;
  for (int k = 0; k < length_of(model.rods); ++k) {
    const double wavelength = 2 * pi / scales[k].forcing_wavenumber;
    near = std::min({near, model.rods[k].length / 25, std::max(wavelength / 12, model.rods[k].length / 400)});
    // The fluid should feel every way in which the elements can move. At the first instant nothing else resists.
    const double element = model.rods[k].length / model.rods[k].elements;
    near = std::min(near, (model.is_steady() ? 0.5 : 1.5) * element);
    resolves = std::min({resolves, model.rods[k].length / 4, wavelength / 4, model.is_steady() ? element : infinity});
  }
  for (int k = 1; k < length_of(model.domain.loops) && model.rods.empty(); ++k)
    near = std::min(near, model.domain.loops[k].length() / 32);
  if (mesh.near > resolves * 1.001) {
    draft.result.warnings.push_back(
        fmt::format("'mesh.near' is {:.4g}, too coarse to resolve the rods and their forcing; "
                    "lower it to about {:.2g}, or leave the key out",
                    mesh.near, near));
  }
  const bool linear = model.fluid.element == Element::p1_p1;
  const double width = model.domain.width();
  // Without rods the flow itself is the result, and the mesh is made only once.
  const double cells_across = (model.rods.empty() ? 16 : 6) * (linear ? 4 : 1);
  fill(mesh.far, std::max(width / cells_across, mesh.near));
  fill(mesh.near, std::min(near / (linear ? 8 : 1), mesh.far));
  fill(mesh.growth, std::clamp(mesh.far / ((linear ? 0.7 : 0.4) * width), 0.05, 0.45));
}

void choose_contact(Model& model, const std::vector<RodScales>& scales) {
  double gap = infinity;
  double force = 0;
  for (int k = 0; k < length_of(model.rods); ++k) {
    const double length = model.rods[k].length;
    gap = std::min(gap, scales[k].least_thickness / 10);
    force = std::max(force,
                     scales[k].force + scales[k].greatest_bending * (10 / length + 2 * scales[k].curvature) / length);
  }
  if (model.rods.empty()) return;
  fill(model.contact.gap, gap);
  fill(model.contact.force, force);
}

double default_tolerance(Scheme scheme) {
  if (scheme == Scheme::bdf) return 5e-4;
  return scheme == Scheme::bdf2 ? 7e-4 : 1e-4;
}

void choose_times(Draft& draft, const std::vector<RodScales>& scales) {
  TimeSettings& time = draft.model.time;
  OutputSettings& output = draft.result.output;
  if (time.scheme == Scheme::undecided) time.scheme = time.step > 0 && !time.is_adaptive() ? Scheme::bdf2 : Scheme::bdf;
  if (time.step == 0) fill(time.tolerance, default_tolerance(time.scheme));
  if (time.is_adaptive()) fill(time.max_step, std::max(time.end / 50, time.step));
  fill(output.every, time.end / 100);
  if (output.average.isZero(0)) output.average = {time.end / 2, time.end};
  if (output.average.y() > time.end * (1 + 1e-9)) {
    draft.result.warnings.emplace_back(
        "'output.average' reaches beyond 'time.end'; the means cover only the part that is run");
  }

  double frequency = 0;
  for (const RodScales& rod : scales) frequency = std::max(frequency, rod.frequency);
  if (const double per_period = 2 * pi / (frequency * time.step); !time.is_adaptive() && per_period < 8) {
    draft.result.warnings.push_back(
        fmt::format("'time.step' gives {:.2g} steps to a period of the forcing, too few to resolve it; "
                    "lower it, or leave the key out",
                    per_period));
  }
}

}  // namespace

void choose_defaults(Draft& draft) {
  const std::vector<RodScales>& scales = draft.scales;
  if (draft.model.has_flow()) choose_mesh(draft, scales);
  choose_contact(draft.model, scales);
  Model& model = draft.model;
  if (model.is_steady()) return fill(model.solver.tolerance, 1e-10);
  choose_times(draft, scales);
  fill(model.solver.tolerance, model.time.is_adaptive() ? std::min(model.time.tolerance, 1e-3) : 1e-6);
}

}  // namespace rodfsi
