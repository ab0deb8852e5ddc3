#include "study/converge/converge.h"

#include "cli/console.h"
#include "cli/process.h"

namespace rodfsi {

int converge_command(const RunOptions& options) {
  Console console(options);
  const Convergence study = converge(options.request, options.quick ? Effort::quick : Effort::full, console.hooks(),
                                     [&](const std::string& run) {
                                       if (!options.quiet) console.say("running " + run);
                                     });
  const int status = console.finish(study.status, study.message, study.folder);
  if (!study.results.empty() && study.status != Status::interrupted) print_result(to_text(study));
  return status;
}

}  // namespace rodfsi
