#include "report/rewrite.h"

#include <fmt/core.h>

#include "report/run_report.h"
#include "report/sweep_report.h"
#include "results/folder.h"

namespace rodfsi {

Path rewrite_report(const Path& folder) {
  // It takes no lock, so it can show a run that is still going.
  std::error_code ignored;
  if (std::filesystem::exists(folder / "sweep.csv", ignored)) {
    write_sweep_report(folder);
  } else if (const std::optional<Summary> summary = read_summary(folder / files::summary)) {
    write_run_report(folder, *summary);
  } else if (std::filesystem::exists(folder / files::summary, ignored)) {
    throw InputError(fmt::format("'{}' is damaged; run the case again with --resume to restore it",
                                 (folder / files::summary).string()));
  } else {
    throw InputError(fmt::format("'{}' has neither {} nor sweep.csv; give the result folder of a run or a sweep",
                                 folder.string(), files::summary));
  }
  return folder / files::report;
}

}  // namespace rodfsi
