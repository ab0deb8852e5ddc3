#include "case/passes.h"

#include <fmt/format.h>

#include "core/wording.h"
#include "media/flow/flow_medium.h"
#include "media/slender/slender_medium.h"

namespace rodfsi {
namespace {

/// A viscosity that is 0/0 at rest is read no lower than this rate, if it has all but reached its limit there.
constexpr double least_rate = 1e-9;
/// In sizes of the scene. The mesh reaches some tens of them.
constexpr double longest_screening = 1e3;
/// Of the length.
constexpr double greatest_diameter = 0.125;

/// Where the fluid matters most.
std::vector<Vec2> telling_places(const ParsedCase& parsed) {
  const Domain& domain = parsed.model.domain;
  std::vector<Vec2> places;
  for (const Arguments& at : parsed.places_in_scene()) {
    if (domain.loop_that_excludes({at.x, at.y}) < 0) places.emplace_back(at.x, at.y);
  }
  if (!places.empty() && (parsed.has_bodies() || !domain.is_bounded())) return places;
  for (const Arguments& at : places_in_fluid(domain, 64)) places.emplace_back(at.x, at.y);
  return places;
}

template <class Value>
double geometric_mean(const std::vector<Vec2>& places, const Value& value) {
  double sum = 0;
  for (const Vec2& place : places) sum += std::log(value(place));
  return rounded(std::exp(sum / length_of(places)), 10);
}

void settle_viscosity(ViscosityFormula& formula, const std::vector<Vec2>& places, FluidSettings& fluid) {
  const auto at_rate = [&](double rate) {
    return geometric_mean(places, [&](const Vec2& place) { return formula.value(rate, place, {}); });
  };
  try {
    fluid.viscosity = at_rate(0);
  } catch (const StepFailure&) {
    formula.least_rate = least_rate;
    fluid.viscosity = at_rate(0);
    if (std::abs(at_rate(10 * least_rate) / fluid.viscosity - 1) > 0.01)
      throw FormulaFailure(
          "'fluid.viscosity'", "is not finite at the shear rate 0",
          "a fluid at rest needs a finite viscosity, so add a small rate, as in (0.01 + shear_rate)^-0.5");
  }
}

/// The root of the greatest permeability where the horizon will be.
double screening_far_away(const Function& permeability, const Domain& domain, const Vec2& center) {
  double greatest = 0;
  for (int k = 0; k < 16; ++k) {
    Vec2 place = center + 100 * domain.scene_size * direction(k);
    if (domain.extent == Extent::half_plane) place.y() = std::abs(place.y());
    greatest = std::max(greatest, permeability(Arguments::at(place)));
  }
  if (greatest > square(longest_screening * domain.scene_size))
    throw Failure(
        fmt::format(
            "far away 'fluid.permeability' is {:.4g}, and its root is over the limit of {:g} times the scene's size",
            greatest, longest_screening),
        "lower it, or use a 'domain.box'");
  return std::sqrt(greatest);
}

void choose_flow(ParsedCase& parsed, Problems& problems) {
  Model& model = parsed.model;
  FluidSettings& fluid = model.fluid;
  const auto reporting = [&](const Place& place, const char* key, const std::function<void()>& work) {
    try {
      work();
    } catch (const FormulaFailure& failure) {
      problems.add(place, fmt::format("'{}' {}; {}", key, failure.complaint(), failure.remedy()));
    } catch (const Failure& failure) {
      problems.add(place, failure.with_remedy());
    }
  };
  const std::vector<Vec2> places = fluid.formula || fluid.permeability ? telling_places(parsed) : std::vector<Vec2>();
  if (fluid.formula)
    reporting(parsed.places.viscosity, "fluid.viscosity", [&] { settle_viscosity(*fluid.formula, places, fluid); });
  double permeability = infinity;
  if (const std::optional<Function>& formula = fluid.permeability) {
    reporting(parsed.places.permeability, "fluid.permeability", [&] {
      permeability = geometric_mean(places, [&](const Vec2& place) { return (*formula)(Arguments::at(place)); });
      model.domain.screening = model.domain.is_bounded() ? std::sqrt(permeability)
                                                         : screening_far_away(*formula, model.domain, places.front());
    });
    if (fluid.depends_on_rate())
      problems.add(parsed.places.permeability,
                   "a 'permeability' does not go with a viscosity that depends on the shear rate, which in the pores "
                   "is unknown; remove one of them");
  }
  if (parsed.polymer && parsed.has_bodies() && model.is_steady())
    problems.add(parsed.places.polymer,
                 "a 'polymer' starts relaxed, so in the first instant rods and bodies feel only the solvent; add a "
                 "'time' section, if need be with 'until: steady'");
  model.medium = stokes_flow(fluid.viscosity + (parsed.polymer ? parsed.polymer->viscosity : 0), permeability);
}

void check_heads(const ParsedRod& parsed, const char* setting, Problems& problems) {
  const RodSettings& rod = parsed.settings;
  for (const EndSettings& end : rod.ends) {
    if (end.height > 0 || !end.rigid)
      problems.add(parsed.place, fmt::format("with '{}' the head of rod {} must be a rigid sphere; remove its '{}'",
                                             setting, quote(rod.name), end.height > 0 ? "height" : "rigid"));
  }
}

void warn_if_short(const RodSettings& rod, std::vector<std::string>& warnings) {
  double diameter = 0;
  for (int k = 0; k <= 16; ++k) diameter += rod.thickness.peek({.s = rod.length * k / 16}) / 17;
  if (diameter > greatest_diameter * rod.length && warnings.empty())
    warnings.push_back(
        fmt::format("rod {} is only {:.2g} diameters long, so 'slender_body' gets its drag wrong by several percent",
                    quote(rod.name), rod.length / diameter));
}

void choose_slender_body(ParsedCase& parsed, Problems& problems) {
  const Domain& domain = parsed.model.domain;
  if (!domain.loops.empty() && domain.is_bounded())
    problems.add(parsed.places.domain,
                 "'slender_body' cannot treat a box, a polygon or a geometry file; use domain: {unbounded: plane} for "
                 "open space, or half-plane for one wall");
  else if (domain.loops.size() > 1 || domain.boundaries.size() > 2)
    problems.add(parsed.places.domain,
                 "'slender_body' cannot treat 'obstacles'; make a round one a clamped body, which is a sphere");
  SlenderSettings settings{parsed.slender_viscosity};
  std::vector<std::string> warnings;
  for (const ParsedRod& rod : parsed.rods) {
    check_heads(rod, "slender_body", problems);
    warn_if_short(rod.settings, warnings);
    settings.shapes.emplace_back(rod.settings);
  }
  parsed.warnings.insert(parsed.warnings.end(), warnings.begin(), warnings.end());
  for (const ParsedBody& body : parsed.bodies) {
    settings.shapes.emplace_back(body.settings);
    const std::string name = quote(body.settings.name);
    if (body.settings.semi_axes.isZero(0))
      problems.add(body.place, "'slender_body' cannot treat an 'ellipse' or a 'polygon'; make body " + name +
                                   " a 'circle', which is a sphere");
    if (!body.settings.slip.is_zero())
      problems.add(body.place, "'slender_body' cannot treat the 'slip' of body " + name +
                                   "; remove it, or give the fluid a 'viscosity'");
  }
  if (parsed.model.is_spatial()) parsed.model.fluid.viscosity = settings.viscosity;
  parsed.model.medium = slender_body(std::move(settings));
}

}  // namespace

void choose_medium(ParsedCase& parsed, Problems& problems) {
  if (problems.count() > 0) return;
  if (parsed.model.medium.is_round) choose_slender_body(parsed, problems);
  for (const ParsedRod& rod : parsed.rods) {
    if (parsed.model.is_spatial() && !parsed.model.medium.is_round) check_heads(rod, "dimensions: 3", problems);
  }
  if (parsed.model.medium.is_meshed) choose_flow(parsed, problems);
}

}  // namespace rodfsi
