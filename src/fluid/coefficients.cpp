#include "fluid/coefficients.h"

#include <fmt/format.h>

namespace rodfsi {
namespace {

constexpr double widest_ratio = 1e7;  // to the typical viscosity

}  // namespace

void Coefficients::sample(const FluidSettings& fluid, const Space& space, const std::vector<Vec2>& positions,
                          double t) {
  points_ = space.fine_rule.size();
  viscosities_.clear();
  resistivities_.clear();
  for (const Space::CellNodes& nodes : space.cells) {
    for (const ReferencePoint& point : space.fine_rule) {
      const Vec2 place = position_in(space, nodes, positions, point);
      if (fluid.permeability) resistivities_.push_back(1 / (*fluid.permeability)(Arguments::at(place, t)));
      if (!fluid.formula || fluid.formula->uses_rate) continue;
      const double viscosity = viscosities_.emplace_back(fluid.formula->value(0, place, t));
      if (viscosity < widest_ratio * fluid.viscosity && widest_ratio * viscosity > fluid.viscosity) continue;
      throw Failure(fmt::format("'fluid.viscosity' is {:.4g} for x = {:.6g}, y = {:.6g}, which differs from its usual "
                                "{:.4g} by more than the limit of {:g} times",
                                viscosity, place.x(), place.y(), fluid.viscosity, widest_ratio),
                    "let it level off, as with tanh");
    }
  }
}

}  // namespace rodfsi
