#include <gmock/gmock.h>

#include "algebra/newton/petsc_session.h"
#include "mesh/gmsh/gmsh_file.h"
#include "mesh/gmsh/triangles.h"
#include "support/jobs.h"

int main(int argc, char** argv) {
  rodfsi::Jobs jobs;
  rodfsi::add_geometry_job(jobs);
  rodfsi::add_meshing_job(jobs);
  rodfsi::add_test_jobs(jobs);
  if (rodfsi::is_worker(argc, argv)) rodfsi::serve(jobs);
  testing::InitGoogleMock(&argc, argv);
  const rodfsi::PetscSession petsc;
  return RUN_ALL_TESTS();
}
