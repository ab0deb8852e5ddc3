// Runs a case in a Cross fluid, a law that rodfsi does not have, and prints where each rod ends up.
// usage: cross_fluid CASE [KEY=VALUE]...
#include <rodfsi/simulation.h>

#include <iostream>

namespace {

rodfsi::Viscosity cross(double shear_rate) {
  const double at_rest = 2;
  const double at_high_shear = 0.5;
  const double time_constant = 0.2;
  const double thinning = 1 / (1 + time_constant * shear_rate);
  const double excess = (at_rest - at_high_shear) * thinning;
  return {at_high_shear + excess, -excess * time_constant * thinning};
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 2) throw rodfsi::InputError("usage: cross_fluid CASE [KEY=VALUE]...");
  rodfsi::SimulationOptions options;
  options.overrides.assign(argv + 2, argv + argc);
  options.viscosity = cross;
  rodfsi::Simulation simulation(argv[1], options);

  std::cout.precision(10);
  while (!simulation.is_finished()) {
    simulation.step();
    std::cout << "t " << simulation.time() << " dissipation " << simulation.value("dissipation").value_or(0) << '\n';
  }
  for (const std::string& rod : simulation.rod_names()) {
    for (const auto& [x, y] : simulation.centerline(rod, 5)) std::cout << rod << ' ' << x << ' ' << y << '\n';
  }
  return 0;
} catch (const rodfsi::InputError& error) {
  std::cerr << error.what() << '\n';
  return 2;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 3;
}
