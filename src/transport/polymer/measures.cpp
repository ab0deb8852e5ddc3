#include "transport/polymer/measures.h"

#include "core/gauss.h"

namespace rodfsi {
namespace {

constexpr double reach_of_open_side = 0.15;  // of the domain's width

/// Where an open side takes no shear, a stress has corners and layers that the true flow beyond it would not have.
std::vector<Segment> open_sides(const Domain& domain) {
  const Loop& outer = domain.loops.front();
  std::vector<Segment> sides;
  for (int k = 0; k < length_of(outer.points()); ++k) {
    if (domain.boundaries[outer.boundary_of(k)].kind == BoundaryKind::open) sides.push_back(outer.segment(k));
  }
  return sides;
}

}  // namespace

double polymer_energy(const PolymerSettings& polymer, const PolymerEquations& solved) {
  double energy = 0;
  for (int cell = 0; cell < solved.cells(); ++cell) {
    for (const PolymerElement::Point& point : solved.elements()[cell].all_points)
      energy += point.weight * energetics_of(polymer, states_of(solved.states(), cell) * point.shares).energy;
  }
  return energy;
}

CarriedStress::Powers polymer_powers(const PolymerSettings& polymer, const PolymerEquations& solved) {
  CarriedStress::Powers powers;
  for (int cell = 0; cell < solved.cells(); ++cell) {
    const PolymerElement& element = solved.elements()[cell];
    const Mat3 states = states_of(solved.states(), cell);
    for (const PolymerElement::Point& point : element.all_points)
      powers.dissipation += point.weight * energetics_of(polymer, states * point.shares).dissipation;
    for (int place = 0; place < 9; ++place) {
      const int k = place % 3;
      const PolymerElement::Side& side = element.sides[place / 3];
      const double crossing = solved.kinematics()[cell].crossing(place);
      const bool is_gate = side.beyond >= solved.cells();
      if (crossing == 0 || (crossing > 0 && !is_gate)) continue;
      const Symmetric inside = states * shares_on_side(place / 3, k);
      const Symmetric outside = states_of(solved.states(), side.beyond) * shares_beyond(side, k);
      const Energetics here = energetics_of(polymer, inside);
      const double passing = crossing < 0 ? energetics_of(polymer, outside).energy : here.energy;
      if (crossing < 0) powers.dissipation -= crossing * (passing - here.energy - here.slope.dot(outside - inside));
      if (!is_gate) continue;
      const Vec2 normal = side.normals.col(k).normalized();
      const double pull = solved.pulls(solved.elements()[side.beyond])
                              ? normal.dot(matrix_of(stress_of(polymer, outside)) * normal)
                              : 0;
      powers.input += crossing * (pull - passing);
    }
  }
  return powers;
}

double norm_over_cells(const PolymerEquations& solved, const Vector& states) {
  double sum = 0;
  for (int cell = 0; cell < solved.cells(); ++cell)
    sum += (states_of(states, cell) * solved.elements()[cell].mass).cwiseProduct(states_of(states, cell)).sum();
  return std::sqrt(std::max(sum, 0.0));
}

void add_stress_errors(const PolymerEquations& solved, const FramedMesh& at, const Domain& domain, double importance,
                       std::vector<CellError>& errors) {
  const double whole = square(norm_over_cells(solved, solved.states()));
  const std::vector<Segment> open = open_sides(domain);
  const double reach = reach_of_open_side * domain.width();
  for (int cell = 0; cell < solved.cells() && whole > 0; ++cell) {
    const CellFrame& frame = at.frames[cell];
    if (std::ranges::any_of(open,
                            [&](const Segment& side) { return side.distance(centre_of(frame.corners)) < reach; })) {
      errors[cell] = {};
      continue;
    }
    const PolymerElement& element = solved.elements()[cell];
    const Mat3 states = states_of(solved.states(), cell);
    const double stretch = states.squaredNorm() / 3;
    double perimeter = 0;
    for (const PolymerElement::Side& side : element.sides) perimeter += side.normals.colwise().norm().sum();
    const double weight = importance * frame.area / (4 * perimeter) * stretch / (1 + stretch) / whole;
    for (int place = 0; place < 9; ++place) {
      const PolymerElement::Side& side = element.sides[place / 3];
      if (side.its_side < 0) continue;
      const Vec2 normal = frame.axes.transpose() * side.normals.col(place % 3);
      const double error = weight * normal.norm() *
                           (states * shares_on_side(place / 3, place % 3) -
                            states_of(solved.states(), side.beyond) * shares_beyond(side, place % 3))
                               .squaredNorm();
      const double across = frame.has_wall ? square(normal.normalized().y()) : 0;
      errors[cell].along += (1 - across) * error;
      errors[cell].across += across * error;
    }
  }
}

}  // namespace rodfsi
