#include "study/accuracy/error_sources.h"

#include <fmt/format.h>

#include "case/stored_case.h"
#include "results/folder.h"

namespace rodfsi {
namespace {

/// The power of the step in its local error; for bdf, about that on the whole.
int local_order(Scheme scheme) {
  if (scheme == Scheme::bdf) return 4;
  return scheme == Scheme::bdf2 ? 3 : 2;
}

std::string assignment(const char* key, double value) {
  return fmt::format("{}={}", key, rounded(value, 10));
}

Overrides refined_steps(const Model& model, double factor) {
  const TimeSettings& time = model.time;
  if (!time.is_adaptive()) return {assignment("time.step", time.step / factor)};
  const double shrink = std::pow(factor, local_order(time.scheme));
  Overrides finer{assignment("time.tolerance", std::clamp(time.tolerance / shrink, 1e-10, 0.1)),
                  assignment("time.max_step", time.max_step / factor),
                  assignment("solver.tolerance", std::clamp(model.solver.tolerance / shrink, 1e-13, 1e-2))};
  if (time.step > 0) finer.push_back(assignment("time.step", time.step / factor));
  return finer;
}

Overrides refined_rods(const Case& base, double factor) {
  Overrides finer;
  // At the first instant only the fluid resists, so it must feel the finer elements.
  if (base.model.is_steady() && base.model.medium.is_meshed)
    finer.push_back(assignment("mesh.near", std::min(base.model.mesh.near / factor, base.model.mesh.far)));
  for (const Node& entry : base.resolved.find("rods")->items) {
    const std::string& elements = entry.find("elements")->text;
    const bool is_number = elements.find_first_not_of("0123456789") == std::string::npos;
    const std::string value = is_number ? std::to_string(round_up(std::stoi(elements) * factor))
                                        : fmt::format("ceil({}*({}))", factor, elements);
    finer.push_back(fmt::format("rods.{}.elements={}", entry.find("name")->text, value));
  }
  return finer;
}

}  // namespace

const char* to_string(Source source) {
  return std::array{"mesh", "step", "rod"}.at(static_cast<std::size_t>(source));
}

std::vector<Source> sources_of(const Case& simulated) {
  std::vector<Source> sources;
  if (simulated.model.medium.is_meshed) sources.push_back(Source::mesh);
  if (!simulated.model.is_steady()) sources.push_back(Source::step);
  if (!simulated.rods.empty()) sources.push_back(Source::rod);
  return sources;
}

Overrides refined(const Case& base, Source source, double factor) {
  if (source == Source::mesh) return {assignment("mesh.refinement", base.model.mesh.refinement * factor)};
  return source == Source::step ? refined_steps(base.model, factor) : refined_rods(base, factor);
}

double assumed_order(const Model& model, Source source) {
  if (source == Source::mesh) return model.fluid.element == Element::p2_p1 ? 1.8 : 1.2;
  if (source == Source::rod) return model.medium.has_flow() ? 2 : 3;
  return model.time.is_multistep() ? 2 : 1;
}

Case variant_of(const Case& base, const Path& folder, const Overrides& changes) {
  return variant_of(base, base.text_for_folder(), folder, changes);
}

Case variant_of(const Case& base, const std::string& text, const Path& folder, const Overrides& changes) {
  Case variant = parse_case(text, folder / files::resolved_case, changes, {.readings = base.readings});
  mark_as_chosen(variant, base.settings);
  variant.name = base.name;
  variant.warnings = base.warnings;
  variant.refined = base.refined;
  // A program may have set these.
  variant.model.fluid.law = base.model.fluid.law;
  variant.model.mesh.workers = base.model.mesh.workers;
  return variant;
}

}  // namespace rodfsi
