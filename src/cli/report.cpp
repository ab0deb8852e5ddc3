#include "results/report/report.h"
#include "cli/commands.h"
#include "cli/process.h"
#include "results/folder.h"
#include "study/run/rewrite.h"
#include "study/sweep/sweep_folder.h"

namespace rodfsi {

int report_command(const Path& folder, const std::vector<std::string>& overrides) {
  std::error_code ignored;
  std::string text;
  if (!is_there(folder / files::sweep_table) || read_summary(folder / files::summary)) {
    const Summary summary = rewrite_run(folder, overrides, print_warning);
    for (const std::string& warning : summary.result_warnings) print_warning(warning);
    if (summary.status == Status::completed) text = answers_text(summary);
  } else if (overrides.empty()) {
    if (is_there(folder / ".sweep")) {
      SweepFolder(folder, std::nullopt, SweepFolder::Use::reading, print_warning).write(write_sweep_report);
    } else {
      Manifest manifest(folder, print_warning);
      write_sweep_report(manifest);
    }
  } else {
    for (const std::string& assignment : overrides) {
      if (!folded(assignment).starts_with("output.results"))
        throw InputError("--set " + quote(assignment) + ": the report of a sweep can change only 'output.results'");
    }
    if (std::filesystem::exists(folder / files::optimum, ignored)) {
      throw InputError(
          "rodfsi: other results may have another optimum; give 'rodfsi optimize' this --set, and it will "
          "use the finished runs again");
    }
    SweepFolder sweep(folder, std::nullopt, SweepFolder::Use::whole_sweep, print_warning);
    sweep.set_results(overrides);
    sweep.write_table_and_report();
  }
  print_result(text + (folder / files::report).string() + '\n');
  return exit_done;
}

}  // namespace rodfsi
