#include <gmock/gmock.h>
#include <gmsh.h>
#include <rodfsi/simulation.h>
#include <sys/resource.h>
#include <unistd.h>

#include <clocale>
#include <set>

namespace rodfsi {
namespace {

/// It reads a geometry file, and meshes.
double first_dissipation() {
  Simulation simulation(RODFSI_CASES "/wavy-channel.yaml", {.overrides = {"time=null"}});
  simulation.step();
  return simulation.value("dissipation").value_or(0);
}

std::set<std::string> environment() {
  std::set<std::string> entries;
  for (char** entry = environ; *entry != nullptr; ++entry) entries.emplace(*entry);
  return entries;
}

rlim_t stack_limit() {
  rlimit limit{};
  getrlimit(RLIMIT_STACK, &limit);
  return limit.rlim_cur;
}

// It must come first, to see MPI start.
TEST(Host, KeepsItsLocaleStackLimitAndEnvironment) {
  ASSERT_NE(std::setlocale(LC_ALL, "C.UTF-8"), nullptr);
  const std::string locale = std::setlocale(LC_ALL, nullptr);
  const rlim_t stack = stack_limit();
  const std::set<std::string> variables = environment();
  EXPECT_GT(first_dissipation(), 0);
  EXPECT_EQ(std::setlocale(LC_ALL, nullptr), locale);
  EXPECT_EQ(stack_limit(), stack);
  EXPECT_EQ(environment(), variables);
}

TEST(Host, KeepsItsGmshModelAndOptionsWhichChangeNoResult) {
  const double alone = first_dissipation();
  gmsh::initialize(0, nullptr, false);
  gmsh::model::add("mine");
  gmsh::model::occ::addDisk(0, 0, 0, 5, 5, 7);
  gmsh::model::occ::synchronize();
  gmsh::option::setNumber("Mesh.MeshSizeFactor", 0.3);
  gmsh::option::setNumber("Mesh.ScalingFactor", 10);

  EXPECT_EQ(first_dissipation(), alone);
  gmsh::vectorpair surfaces;
  gmsh::model::getEntities(surfaces, 2);
  EXPECT_THAT(surfaces, testing::ElementsAre(std::pair(2, 7)));
  double factor = 0;
  gmsh::option::getNumber("Mesh.MeshSizeFactor", factor);
  EXPECT_EQ(factor, 0.3);
  gmsh::finalize();
}

}  // namespace
}  // namespace rodfsi
