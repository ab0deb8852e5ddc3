#include <Eigen/Eigenvalues>

#include "case/case.h"
#include "stepping/stepper.h"
#include "support/unit.h"
#include "transport/polymer/laws.h"
#include "transport/polymer/root.h"

namespace rodfsi {
namespace {

std::vector<PolymerSettings> all_polymers() {
  return {{std::make_shared<OldroydB>(), 0.7, 1.3},
          {std::make_shared<Giesekus>(0.3), 0.7, 1.3},
          {std::make_shared<FeneP>(30), 0.7, 1.3}};
}

TEST(PolymerRoot, SlopesAreDerivativesEvenWhereErrorsHaveTakenTheState) {
  for (int seed = 0; seed < 150; ++seed) {
    const PolymerSettings polymer = all_polymers()[seed % 3];
    const Vector state = random_vector(3, 4, seed);
    const Vector along = random_vector(3, 1, 1000 + seed);
    const Vector rates = random_vector(3, 2, 2000 + seed);
    const auto expect = [&](const Vector& ours, const auto& function, const Vector& at) {
      const Vector known = finite_difference([&](const Vector& x) { return Vector(function(x)); }, at, along, 1e-7);
      EXPECT_LT((ours - known).norm(), 1e-5 * (known.norm() + 1e-4 * function(at).norm())) << seed;
    };
    expect(
        sloped_stress_of(polymer, state).slope * along, [&](const Vector& x) { return stress_of(polymer, x); }, state);
    expect(
        sloped_change_of(polymer, state, rates).slope * along,
        [&](const Vector& x) { return change_of(polymer, x, rates); }, state);
    const Symmetric stretched = change_of(polymer, state, along) - change_of(polymer, state, Rates3::Zero());
    EXPECT_LT((stretching_of(state) * along - stretched).norm(), 1e-7);
    EXPECT_GT(matrix_of(conformation_of(state)).selfadjointView<Eigen::Lower>().eigenvalues().minCoeff(), 0.009);
  }
}

TEST(PolymerRoot, ItsSquareObeysTheLawAndKeepsTheBalanceOfEnergy) {
  const Mat2 one = Mat2::Identity();
  for (int seed = 0; seed < 30; ++seed) {
    const PolymerSettings polymer = all_polymers()[seed % 3];
    const Symmetric state = random_vector(3, 0.5, seed) + Symmetric(0.6, 0, 0);
    Mat2 gradient = random_vector(4, 2, 100 + seed).reshaped(2, 2);
    gradient(1, 1) = -gradient(0, 0);
    const Mat2 root = one + matrix_of(state);
    const Mat2 c = root * root;
    const Mat2 z = (seed % 3 == 2 ? 28 / (30 - c.trace()) : 1) * c - one;
    const Mat2 known = gradient * c + c * gradient.transpose() - (z + (seed % 3 == 1 ? 0.3 : 0) * z * z) / 1.3;
    const Symmetric change = change_of(polymer, state, rates_of(gradient));
    EXPECT_LT((root * matrix_of(change) + matrix_of(change) * root - known).norm(), 1e-12);
    EXPECT_LT((matrix_of(stress_of(polymer, state)) - 0.7 / 1.3 * z).norm(), 1e-12);

    const double gain =
        finite_difference([&](const Vector& x) { return energetics_of(polymer, x).energy; }, state, change);
    const Energetics energetics = energetics_of(polymer, state);
    EXPECT_NEAR(energetics.slope.dot(change), gain, 1e-7);
    EXPECT_NEAR(gain + energetics.dissipation, 0.7 / 1.3 * z.cwiseProduct(gradient).sum(), 1e-7);
  }
}

TEST(FluidModels, EachTangentIsTheDerivativeOfItsResidual) {
  for (const std::string fluid :
       {"viscosity: 0.3, polymer: {model: oldroyd-b, viscosity: 1, relaxation_time: 0.5}",
        "viscosity: 0.3, polymer: {model: fene-p, viscosity: 1, relaxation_time: 2, extensibility: 4}",
        "viscosity: 1 + x*t, permeability: 0.3 + y", "viscosity: '(1 + x*y)*(1 + shear_rate^2)^-0.3'",
        "viscosity: '(1 + x*y)*(1 + shear_rate^2)^0.2', element: p1-p1"}) {
    const Model model = parse_case(
                            "domain: {box: {min: [0, 0], max: [2, 1]}, boundaries: {left: open, right: open}}\n"
                            "time: {end: 1}\nsolver: {tolerance: 1e-13}\nmesh: {far: 0.4}\nfluid: {" +
                                fluid + "}",
                            "a.yaml")
                            .model;
    const Scene scene = make_scene(model.domain, model.planar_bodies);
    TransportedFields fields;
    for (const MakeField& make : model.fields) fields.push_back(make());
    Timers timers;
    const std::unique_ptr<PlanarMedium> medium =
        model.medium.make({scene, model.planar_bodies, fields, model.fluid, model.mesh, Instant::estimated(1), timers});
    medium->start(scene.initial);
    const RunContext run{scene, *medium, model.mesh, timers, 1, false, 0, 1e-3, 1e-13};
    for (const auto& field : fields) {
      field->attach(run);
      field->start({});
    }
    Vector no_flow;
    medium->place(scene.initial, Instant::estimated(0.3), no_flow);
    medium->expect({.step = {.to = 0.3}}, {});

    const Eigen::Index size = medium->free_values().offset.size();
    const Vector flow = random_vector(size, 0.1, 1);
    const Vector along = random_vector(size, 1, 2);
    Vector product;
    medium->linearize(flow);
    medium->tangent_times(along, product);
    EXPECT_LT(
        relative_difference(product, finite_difference([&](const Vector& at) -> Vector { return medium->residual(at); },
                                                       flow, along, 1e-7)),
        1e-6)
        << fluid;
  }
}

}  // namespace
}  // namespace rodfsi
