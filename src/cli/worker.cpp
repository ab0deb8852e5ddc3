#include "core/system/worker.h"

#include "algebra/newton/petsc_session.h"
#include "cli/commands.h"
#include "cli/process.h"
#include "core/threads.h"
#include "mesh/gmsh/triangles.h"
#include "study/accuracy/companions.h"
#include "study/optimize/checked_point.h"

namespace rodfsi {

void worker_command(const std::vector<std::string>& petsc_options) {
  std::optional<PetscSession> petsc;
  const RunHooks isolated{.before_solving = [&] {
    if (!petsc) petsc.emplace(petsc_options);
  }};
  const RunHooks stoppable{.before_solving =
                               [&] {
                                 isolated.before_solving();
                                 catch_stop_signals();
                               },
                           .should_stop = [] { return stop_signal() != 0; }};
  Jobs jobs;
  add_geometry_job(jobs);
  add_meshing_job(jobs);
  add_loading_job(jobs);
  Companions::add_job(jobs, isolated);
  add_sweep_job(jobs, stoppable);
  add_point_job(jobs, stoppable);
  with_threads(1, [&] { serve(jobs, stoppable.should_stop); });
}

}  // namespace rodfsi
