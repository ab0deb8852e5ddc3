#include <gmock/gmock.h>
#include <rodfsi/simulation.h>
#include <unistd.h>

#include <cmath>

namespace rodfsi {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

const std::filesystem::path swimmer = RODFSI_CASES "/microswimmer.yaml";

/// A straight rod of length 1 under a load of 3 along it and 4 across it, against drags of 1 and 2.
SimulationOptions dragged_rod() {
  const std::string rod =
      "{name: stick, position: [0, 0], length: 1, thickness: 0.01, stiffness: {axial: 100, bending: 1}, load: {force: "
      "[3, 4]}}";
  return {.overrides = {"fluid={drag: {tangential: 1, normal: 2}}", "domain=null", "output=null",
                        "time={end: 0.5, step: 0.125}", "rods=[" + rod + "]"},
          .on_warning = [](const std::string& /*message*/) {}};
}

SimulationOptions two_steps() {
  return {.overrides = {"time={end: 0.002, step: 0.001}"}};
}

double final_dissipation(Simulation simulation) {
  while (!simulation.is_finished()) simulation.step();
  return simulation.value("dissipation").value_or(0);
}

TEST(CheckedRun, GivesEachResultItsBar) {
  const std::filesystem::path folder = testing::TempDir() + "rodfsi-checked-" + std::to_string(getpid());
  int steps = 0;
  const CheckedResult thrust = run_checked(RODFSI_CASES "/oar.yaml", folder, {}, [&] { ++steps; }).at("thrust");
  EXPECT_NEAR(thrust.value.value_or(0), 0.00382, 0.01 * 0.00382);
  EXPECT_LT(thrust.error.value_or(1), 0.01 * 0.00382);
  EXPECT_EQ(thrust.reason, "");
  EXPECT_GT(steps, 100);
  EXPECT_TRUE(std::filesystem::exists(folder / "report.html"));
  std::filesystem::remove_all(folder);
}

TEST(Simulation, ShowsTimeValuesAndCenterlines) {
  Simulation simulation(swimmer, dragged_rod());
  EXPECT_EQ(simulation.value("dissipation"), std::nullopt);
  EXPECT_THAT(simulation.rod_names(), testing::ElementsAre("stick"));
  EXPECT_THAT(simulation.columns(), testing::Contains("stick.end_x"));
  simulation.step();
  simulation.step();
  EXPECT_DOUBLE_EQ(simulation.time(), 0.25);
  EXPECT_NEAR(simulation.value("dissipation").value_or(0), 3 * 3 + 4 * 2, 1e-6);
  const std::vector<Simulation::Point> line = simulation.centerline("stick", 3);
  ASSERT_EQ(line.size(), 3);
  for (int k = 0; k < 3; ++k) {
    EXPECT_NEAR(line[k].x, 0.5 * k + 3 * 0.25, 1e-7);
    EXPECT_NEAR(line[k].y, 2 * 0.25, 1e-7);
  }
}

TEST(Simulation, IsSteeredSavedAndRestored) {
  Simulation simulation = Simulation::from_text(
      "{parameters: {push: 0, size: 1}, fluid: {drag: {tangential: 1, normal: 2}}, time: {end: 1}, rods: [{name: a, "
      "position: [0, 0], length: size, thickness: 0.01, stiffness: rigid, load: {force: [push, 0]}}]}");
  const auto place = [&] { return simulation.value("a.start_x").value_or(-1); };
  simulation.advance(0.25);
  simulation.set_parameter("push", 2);
  const std::string saved = simulation.save();
  simulation.advance(0.5);
  const double first = place();
  EXPECT_NEAR(first, 1, 1e-6);
  EXPECT_THAT([&] { simulation.set_parameter("size", 2); },
              ThrowsMessage<InputError>(HasSubstr("'length' of rod 'a'")));
  EXPECT_THROW(simulation.advance(0.5), InputError);

  simulation.set_parameter("push", 7);
  simulation.restore(saved);
  EXPECT_EQ(simulation.parameter("push"), 2);
  int steps = 0;
  EXPECT_THROW(simulation.advance(0.5,
                                  [&] {
                                    if (++steps == 3) throw std::range_error("stop");
                                  }),
               std::range_error);
  simulation.advance(0.75 - simulation.time());
  EXPECT_EQ(place(), first);
  EXPECT_THROW(simulation.restore(saved.substr(1)), InputError);
}

TEST(Simulation, ShowsTheFlow) {
  Simulation simulation = Simulation::from_text(
      "{fluid: {viscosity: 1}, domain: {box: {min: [0, 0], max: [1, 1]}, boundaries: {left: periodic, right: periodic, "
      "top: {velocity: [3, 0]}}}}");
  simulation.step();
  const auto flows = simulation.flow({{7.3, 0.25}, {0.5, 2}});
  EXPECT_NEAR(flows.at(0).value_or(Simulation::Flow()).velocity.x, 0.75, 1e-6);
  EXPECT_FALSE(flows.at(1).has_value());
}

TEST(Simulation, SeveralWorkInTurnAndSideBySide) {
  const double alone = final_dissipation(Simulation(swimmer, two_steps()));
  Simulation first(swimmer, two_steps());
  Simulation second(swimmer, two_steps());
  first.step();
  second.step();
  EXPECT_GT(alone, 0);
  EXPECT_EQ(final_dissipation(std::move(first)), alone);
  EXPECT_EQ(final_dissipation(std::move(second)), alone);
}

TEST(Simulation, AConstantLawIsThatViscosityWhateverTheCaseSays) {
  SimulationOptions by_key = two_steps();
  by_key.overrides.emplace_back("fluid.viscosity=3");
  SimulationOptions by_law = two_steps();
  by_law.overrides.emplace_back("fluid.viscosity=1e12");
  by_law.viscosity = [](double /*shear_rate*/) { return Viscosity{3, 0}; };
  const double expected = final_dissipation(Simulation(swimmer, by_key));
  EXPECT_NEAR(final_dissipation(Simulation(swimmer, by_law)), expected, 1e-5 * expected);
}

TEST(Simulation, RefusesALawThatCannotAct) {
  SimulationOptions options = dragged_rod();
  options.viscosity = [](double /*shear_rate*/) { return Viscosity{1, 0}; };
  EXPECT_THAT([&] { Simulation(swimmer, options).step(); }, ThrowsMessage<InputError>(HasSubstr("needs a flow")));
  options = {.viscosity = [](double shear_rate) { return Viscosity{1 / std::sqrt(shear_rate), 0}; }};
  EXPECT_THAT([&] { Simulation(swimmer, options).step(); }, ThrowsMessage<InputError>(HasSubstr("inf at rest")));
}

TEST(Simulation, AFailedStepIsTheLast) {
  SimulationOptions options = two_steps();
  options.viscosity = [](double shear_rate) { return Viscosity{shear_rate > 0 ? -1.0 : 1.0, 0}; };
  Simulation simulation(swimmer, options);
  EXPECT_THAT([&] { simulation.step(); }, ThrowsMessage<SimulationError>(HasSubstr("the viscosity is -1")));
  EXPECT_THROW(simulation.step(), std::logic_error);
}

TEST(Simulation, AnExceptionFromTheLawReachesTheCaller) {
  SimulationOptions options = two_steps();
  options.viscosity = [](double shear_rate) {
    if (shear_rate > 0) throw std::out_of_range("beyond the table");
    return Viscosity{1, 0};
  };
  EXPECT_THROW(Simulation(swimmer, options).step(), std::out_of_range);
}

TEST(Simulation, NamesMistakes) {
  EXPECT_THAT([] { Simulation(swimmer, {.overrides = {"time.ennd=1"}}).step(); },
              ThrowsMessage<InputError>(HasSubstr("did you mean 'end'")));
  Simulation simulation(swimmer, dragged_rod());
  EXPECT_THAT([&] { return simulation.value("enrgy"); }, ThrowsMessage<InputError>(HasSubstr("did you mean 'energy'")));
  EXPECT_THAT([&] { return simulation.centerline("stik", 2); }, ThrowsMessage<InputError>(HasSubstr("'stick'")));
  EXPECT_THAT([&] { return simulation.centerline("stick", 1); }, ThrowsMessage<InputError>(HasSubstr("2 or more")));
  while (!simulation.is_finished()) simulation.step();
  EXPECT_THROW(simulation.step(), std::logic_error);
}

TEST(Simulation, PassesWarningsOn) {
  std::string warnings;
  SimulationOptions options = dragged_rod();
  options.on_warning = [&](const std::string& message) { warnings += message; };
  const Simulation simulation(swimmer, options);
  EXPECT_THAT(warnings, HasSubstr("nothing uses the parameter 'amplitude'"));
}

}  // namespace
}  // namespace rodfsi
