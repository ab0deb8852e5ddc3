#include "coupling/solver.h"
#include "fluid/carreau_yasuda.h"
#include "fluid/cell.h"
#include "media/flow/flow_medium.h"
#include "media/local_medium.h"
#include "media/transported_field.h"
#include "model/planar/contact.h"
#include "support/unit.h"

namespace rodfsi {
namespace {

constexpr CarreauYasuda thinning{1.5, 0.001, 1, 0.6, 1.7};

TEST(CarreauYasuda, ValueAndSlope) {
  EXPECT_NEAR(CarreauYasuda({2, 1, 0.5, 0.5, 2})(std::sqrt(60.0)).value, 1.5, 1e-14);
  for (const double rate : {0.01, 1.0, 300.0}) {
    const double expected = (thinning(1.00001 * rate).value - thinning(0.99999 * rate).value) / (2e-5 * rate);
    EXPECT_NEAR(thinning(rate).slope, expected, 1e-6 * std::abs(expected));
  }
}

class Fluids : public testing::TestWithParam<std::tuple<Element, bool>> {
 protected:
  FluidSettings fluid{.viscosity = 1.5,
                      .law = std::get<1>(GetParam()) ? ViscosityLaw(thinning) : ViscosityLaw(),
                      .element = std::get<0>(GetParam())};
  Timers timers;
  CoupledMatrix matrix;
  Vector no_flow;
  TransportedFields nobody;
};

TEST_P(Fluids, CoupledJacobianIsTheDerivativeOfTheResidual) {
  RodSettings rod = plain_rod();
  rod.initial_curvature = 2;
  rod.loads = {{1, {.tangential_force = -1}}};
  rod.angle_degrees = 20;
  rod.ends = {EndSettings{{Support::clamped}}, EndSettings{.shape = EndShape::head, .diameter = 0.1}};
  fluid.body_force = {1, formula([](const Arguments& at) { return at.x * at.y; })};
  const RodScene scene(square_domain(3, BoundaryKind::slip), {rod});
  const Contact contact(scene, {true, 0.003, 1});
  const Structure structure(scene.all(), {&contact});
  FlowMedium medium({scene, scene.bodies, nobody, fluid, {0.1, 1, 0.5}, {}, timers});
  medium.start(scene.initial);
  medium.place(scene.initial, {}, no_flow);

  for (const ForceTime forces : {ForceTime::stabilized, ForceTime::at_end}) {
    const Stage stage{forces, scene.initial, scene.initial, 0.01, scene.initial, {.to = 0.01, .last = 0.01}};
    CoupledSystem system(structure, stage, medium, 1e-6, matrix, timers);
    const int size = system.medium_unknowns() + system.body_unknowns();
    const Vector x = random_vector(size, 0.1, 1);
    const Vector along = random_vector(size, 1, 2);
    const auto residual = [&](const Vector& at) {
      Vector result;
      system.residual(at, result);
      return result;
    };
    system.linearize(x);
    system.linearize(x);  // the first takes its tension from the start of the step
    Vector product;
    system.jacobian_times(along, product);
    EXPECT_LT(relative_difference(product, finite_difference(residual, x, along, 1e-7)), 1e-6);
    if (!system.is_linear()) continue;
    EXPECT_LT(relative_difference(system.preconditioner(Symmetry::symmetric).selfadjointView<Eigen::Upper>() * along,
                                  product),
              1e-8);
  }
}

/// A flow without divergence in the unit square, and its gradient.
Vec2 exact_velocity(const Vec2& p) {
  return {std::sin(2 * p.x()) * std::cos(2 * p.y()) + p.y(), -std::cos(2 * p.x()) * std::sin(2 * p.y())};
}

Mat2 exact_gradient(const Vec2& p) {
  const double stretching = 2 * std::cos(2 * p.x()) * std::cos(2 * p.y());
  const double turning = 2 * std::sin(2 * p.x()) * std::sin(2 * p.y());
  return Mat2{{stretching, 1 - turning}, {turning, -stretching}};
}

/// -div stress for that flow and the pressure sin(x + 2y).
Vec2 manufactured_force(const FluidSettings& fluid, const Vec2& p) {
  const auto stress = [&](const Vec2& at) -> Mat2 {
    const Mat2 strain = (exact_gradient(at) + exact_gradient(at).transpose()) / 2;
    return 2 * fluid.viscosity_at(shear_rate(strain), at, {}).value * strain -
           std::sin(at.x() + 2 * at.y()) * Mat2::Identity();
  };
  const double h = 1e-5;
  return -((stress(p + Vec2(h, 0)) - stress(p - Vec2(h, 0))).col(0) +
           (stress(p + Vec2(0, h)) - stress(p - Vec2(0, h))).col(1)) /
         (2 * h);
}

VectorFunction field_of(const std::function<Vec2(const Vec2&)>& field) {
  return {formula([field](const Arguments& at) {
            return field({at.x, at.y}).x();
          }),
          formula([field](const Arguments& at) {
            return field({at.x, at.y}).y();
          })};
}

double gradient_error(const Mesh& mesh, Element element, const Vector& flow) {
  const Space space(mesh, element, true);
  const std::vector<Vec2> positions = space.node_positions(mesh.born);
  return with_cell_size(space, [&](auto nodes) {
    double sum = 0;
    for (int index = 0; index < length_of(space.cells); ++index) {
      const Cell<decltype(nodes)::value> cell(space, positions, index);
      for (const Vec2& place : {Vec2(0.1, 0.1), Vec2(0.8, 0.1), Vec2(0.1, 0.8), Vec2(0.33, 0.33)}) {
        ReferencePoint reference = reference_point(element, place);
        reference.weight = 0.125;
        const auto point = cell.at(reference);
        sum +=
            point.weight *
            (cell.velocities(flow) * point.gradient.transpose() - exact_gradient(cell.position(point))).squaredNorm();
      }
    }
    return std::sqrt(sum);
  });
}

TEST_P(Fluids, ManufacturedFlowConvergesAtTheElementsOrder) {
  fluid.body_force = field_of([plain = fluid](const Vec2& p) { return manufactured_force(plain, p); });
  Domain domain = square_domain(1);
  for (Boundary& side : domain.boundaries) side = {side.name, BoundaryKind::velocity, field_of(exact_velocity)};
  const RodScene scene(domain, {});
  const Structure structure({});
  std::vector<double> errors;
  std::vector<double> cells;
  for (const double size : {1.0 / 12, 1.0 / 24}) {
    FlowMedium medium({scene, scene.bodies, nobody, fluid, {size, size, 0.3}, {}, timers});
    medium.start({});
    medium.place({}, {}, no_flow);
    const Solution solution = CoupledSolver({.tolerance = 1e-9}, timers).solve(structure, {.gamma = 1}, medium, {});
    const Mesh mesh = medium.picture({}, solution.motion.flow, {}).value_or(FlowPicture()).mesh;
    errors.push_back(gradient_error(mesh, fluid.element, solution.motion.flow));
    cells.push_back(length_of(mesh.triangles));
  }
  const double order = 2 * std::log(errors[0] / errors[1]) / std::log(cells[1] / cells[0]);
  RecordProperty("order", std::to_string(order));
  EXPECT_NEAR(order, fluid.element == Element::p2_p1 ? 2 : 1, 0.2);
}

INSTANTIATE_TEST_SUITE_P(ElementsAndLaws, Fluids,
                         testing::Combine(testing::Values(Element::p1_p1, Element::p2_p1), testing::Bool()));

TEST(LocalMedia, DissipateAsTheirCoefficientsSay) {
  const RodScene scene({}, {plain_rod()});
  const auto dissipation = [&](const MediumChoice& choice) {
    Timers timers;
    const TransportedFields none;
    const FluidSettings fluid;
    const auto made = choice.make({scene, scene.bodies, none, fluid, {}, {}, timers});
    Medium& medium = *made;
    Vector no_flow;
    medium.place(scene.initial, {}, no_flow);
    const Vector flow = Vec2(3, 4).replicate(std::ssize(medium.wet_nodes()), 1);
    return flow.dot(medium.residual(flow));
  };
  EXPECT_NEAR(dissipation(friction(10)), 10 * 25 * 2.06, 1e-9);
  EXPECT_NEAR(dissipation(drag({1, 2})), 9 + 2 * 16, 1e-12);
}

}  // namespace
}  // namespace rodfsi
