// GoogleMock must come before deal.II, whose Assert macro has the name of one of its functions.
#include "fluid/stokes.h"
#include "support/unit.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/grid/tria.h>

namespace rodfsi {
namespace {

class OneCell : public testing::TestWithParam<Element> {};

TEST_P(OneCell, KernelAgreesWithFEValues) {
  const std::vector<Vec2> corners{{0.1, 0.2}, {1.3, 0.4}, {0.5, 1.1}};
  Mesh mesh{.born = {.vertices = corners}, .triangles = {{0, 1, 2}}};
  for (int k = 0; k < 3; ++k) {
    mesh.edges.push_back({.next = (k + 1) % 3});
    mesh.born.middles.emplace_back((corners[k] + corners[(k + 1) % 3]) / 2);
  }
  const FluidSettings fluid{.viscosity = 1.7, .element = GetParam()};
  const Space space(mesh, GetParam(), false);
  Stokes stokes(space, fluid);
  stokes.place(space.node_positions(mesh.born), 0, Vector::Zero(space.dofs));
  stokes.linearize(Vector::Zero(space.dofs));

  const dealii::FE_SimplexP<2> linear(1);
  const dealii::FESystem<2> system(dealii::FE_SimplexP<2>(space.is_quadratic() ? 2 : 1), 2, linear, 1);
  dealii::Triangulation<2> triangulation;
  dealii::CellData<2> cell(3);
  cell.vertices = {0, 1, 2};
  triangulation.create_triangulation({{0.1, 0.2}, {1.3, 0.4}, {0.5, 1.1}}, {cell}, {});
  const dealii::MappingFE<2> mapping(linear);
  dealii::FEValues<2> values(mapping, system, dealii::QWitherdenVincentSimplex<2>(3),
                             dealii::update_values | dealii::update_gradients | dealii::update_JxW_values);
  values.reinit(triangulation.begin());
  const auto& u = values[dealii::FEValuesExtractors::Vector(0)];
  const auto& p = values[dealii::FEValuesExtractors::Scalar(2)];
  const double tau = space.is_quadratic() ? 0 : (corners[1] - corners[0]).squaredNorm() / (4 * 1.7);
  for (int i = 0; i < space.dofs; ++i) {
    for (int j = 0; j < space.dofs; ++j) {
      double entry = 0;
      for (const unsigned int k : values.quadrature_point_indices()) {
        entry += values.JxW(k) * (2 * 1.7 * (u.symmetric_gradient(i, k) * u.symmetric_gradient(j, k)) -
                                  u.divergence(i, k) * p.value(j, k) - p.value(i, k) * u.divergence(j, k) -
                                  tau * (p.gradient(i, k) * p.gradient(j, k)));
      }
      EXPECT_NEAR(stokes.symmetric_tangent().coeff(i, j), entry, 1e-12) << i << ", " << j;
    }
  }

  const ReferencePoint& tabulated = space.fine_rule.back();
  const Vec2 place = Eigen::Matrix<double, 2, 6>{{0, 1, 0, 0.5, 0.5, 0}, {0, 0, 1, 0, 0.5, 0.5}} * tabulated.value;
  EXPECT_LT((reference_point(GetParam(), place).value - tabulated.value).norm(), 1e-14);
  EXPECT_LT((reference_point(GetParam(), place).gradient - tabulated.gradient).norm(), 1e-14);
}

INSTANTIATE_TEST_SUITE_P(Elements, OneCell, testing::Values(Element::p1_p1, Element::p2_p1));

}  // namespace
}  // namespace rodfsi
