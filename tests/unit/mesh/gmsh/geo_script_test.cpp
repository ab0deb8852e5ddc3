#include "mesh/gmsh/geo_script.h"

#include "support/unit.h"

namespace rodfsi {
namespace {

using testing::HasSubstr;
using testing::Not;

TEST(GeoScript, WithoutASandboxRefusesEveryWayToRunACommand) {
  for (const char* script : {"SystemCall \"true\";", "x = 1; System \"true\";", "NonBlockingSystemCall \"true\";",
                             "OnelabRun(\"a\", \"true\");", "Include \"other.geo\";", "Merge \"other.geo\";",
                             "Field[1] = ExternalProcess;", "If (0) EndIfSystem \"true\";", "S2N[\"a\"] \"true\";"}) {
    EXPECT_THAT([&] { (void)prepare_script(std::string("\n") + script, "a.geo", Commands::harmless); },
                testing::ThrowsMessage<InputError>(
                    testing::AllOf(testing::StartsWith("a.geo:2:"), HasSubstr("shell commands"))));
  }
}

TEST(GeoScript, WithoutASandboxKeepsCommentsAndNamesThatLookLikeCommands) {
  const GeoScript script =
      prepare_script("// SystemCall \"true\";\nPhysical Curve(\"Exit\") = {2};", "a.geo", Commands::harmless);
  EXPECT_THAT(script.text, testing::AllOf(Not(HasSubstr("System")), Not(HasSubstr("Exit"))));
  std::vector<std::string> names{"inlet", script.strings.begin()->first};
  script.restore_names(names);
  EXPECT_THAT(names, testing::ElementsAre("inlet", "Exit"));
}

TEST(GeoScript, DropsTheCommandToMeshButNotItsOptions) {
  const GeoScript script = prepare_script("Mesh 2;\nMesh.ScalingFactor = 2;\nmyMesh = 2;", "a.geo", Commands::any);
  EXPECT_THAT(script.text, testing::AllOf(Not(HasSubstr("Mesh 2")), HasSubstr("\nMesh.ScalingFactor = 2;\nmyMesh")));
}

}  // namespace
}  // namespace rodfsi
