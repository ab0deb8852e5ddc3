#include "results/old_folders.h"

#include <fmt/format.h>

#include "results/json.h"

#include "results/checkpoint/checkpoint.h"
#include "results/folder.h"
#include "results/shapes.h"

namespace rodfsi {
namespace {

constexpr std::size_t bytes_of_start = 1000;

bool starts_with(const Manifest& manifest, const std::string& name, std::string_view start) {
  return read_file(manifest / name, start.size()) == start;
}

bool is_json_with(const Manifest& manifest, const char* name, const char* key) {
  return nlohmann::json::parse(read_file(manifest / name).value_or(""), nullptr, false).contains(key);
}

bool is_report(const Manifest& manifest) {
  const std::string page = read_file(manifest / files::report).value_or("");
  return page.substr(0, bytes_of_start).find("<title>rodfsi</title>") != std::string::npos &&
         page.ends_with("</html>\n");
}

std::optional<Sections> checkpoint_in(const Manifest& manifest, const char* name) try {
  return decode_checkpoint(read_file(manifest / name).value_or(""));
} catch (const std::runtime_error&) {
  return std::nullopt;
}

/// The report shows the case that made the run.
std::optional<std::string> case_in_report(const Manifest& manifest) {
  const std::string page = read_file(manifest / files::report).value_or("");
  constexpr std::string_view opening = R"(id="run-data">)";
  const std::size_t start = page.find(opening);
  if (start == std::string::npos) return std::nullopt;
  const std::size_t first = start + opening.size();
  const auto run = nlohmann::json::parse(page.substr(first, page.find("</script>", first) - first), nullptr, false);
  return run.contains("case") && run["case"].is_string() ? std::optional<std::string>(run["case"]) : std::nullopt;
}

/// The checkpoint has only the size of such a table. A spreadsheet would have moved the end of its last row.
bool is_table_as_written(const Path& file, const Sections& checkpoint, const char* section, bool is_finished) {
  std::uint64_t bytes = 0;
  double last_time = 0;
  Archive(checkpoint).section(section, bytes, last_time);
  const std::string text = read_file(file, bytes + 1).value_or("");
  if (bytes < 2 || text.size() < bytes || (is_finished && text.size() > bytes) || text[bytes - 1] != '\n') return false;
  const std::size_t last_row = text.rfind('\n', bytes - 2) + 1;
  return text[bytes - 2] != '\r' && (last_row == 0 || text.substr(last_row).starts_with(fmt::format("{},", last_time)));
}

void adopt_tables(Manifest& manifest, const std::optional<Sections>& checkpoint, bool is_finished) {
  const FileMark history = checkpoint ? load_part<Recorded>(*checkpoint).history : FileMark{0, 1};
  manifest.adopt(files::history,
                 FileMark::of(manifest / files::history, is_finished ? UINT64_MAX : history.bytes) == history);
  for (const auto& [name, section, header] : {std::tuple(files::shapes, shapes_section, "t,rod,s,x,y,"),
                                              std::tuple(files::tracers, tracers_section, tracers_header)}) {
    if (checkpoint && checkpoint->contains(section)) {
      manifest.adopt(name, is_table_as_written(manifest / name, *checkpoint, section, is_finished));
    } else if (!checkpoint && starts_with(manifest, name, header)) {
      manifest.adopt(name, false);
    }
  }
}

void adopt_case(Manifest& manifest, const std::vector<std::string>& names) {
  const std::string text = read_file(manifest / files::resolved_case).value_or("");
  const std::optional<std::string> shown = case_in_report(manifest);
  const bool has_comment =
      text.starts_with('#') || text.find("\n#") != std::string::npos || text.find(" # ") != std::string::npos;
  manifest.adopt(files::resolved_case, shown ? text == shown : !has_comment);
  if (shown && text != shown) manifest.write(files::original_of(files::resolved_case), *shown);
  for (const std::string& name : names) {
    if (files::is_of_case(name) && shown.value_or(text).find(name) != std::string::npos) manifest.adopt(name);
  }
}

}  // namespace

void migrate_summary(Summary& summary) {
  for (const char* words :
       {"it was cut off", "cannot write", "cannot start", "out of memory", "its process was ended by signal 9 "})
    summary.can_retry = summary.can_retry || summary.message.starts_with(words);
  std::ranges::copy_if(summary.warnings, std::back_inserter(summary.result_warnings),
                       [](const std::string& warning) { return warning.starts_with("the window of the means"); });
}

std::vector<std::string> names_in(const Path& folder) {
  std::vector<std::string> names;
  std::error_code ignored;
  for (const Path& inner : {Path(), Path(files::frames)}) {
    for (const auto& entry : std::filesystem::directory_iterator(folder / inner, ignored))
      names.push_back(inner / entry.path().filename());
  }
  return names;
}

void adopt_old_run(Manifest& manifest) try {
  if (!manifest.names().empty()) return;
  if (is_json_with(manifest, files::convergence, "results") && is_there(manifest / "base" / files::summary))
    manifest.adopt(files::convergence);
  const std::optional<Summary> summary = read_summary(manifest / files::summary);
  std::optional<Sections> newest;
  for (const char* name : {files::older_checkpoint, files::checkpoint}) {
    if (std::optional<Sections> checkpoint = checkpoint_in(manifest, name)) newest = std::move(checkpoint);
    if (looks_like_checkpoint(read_file(manifest / name, bytes_of_start).value_or("-"))) manifest.adopt(name);
  }
  if (!summary && !newest) return;
  manifest.adopt(files::summary, summary.has_value());
  manifest.adopt(files::report, is_report(manifest));
  adopt_tables(manifest, newest, summary && summary->status == Status::completed);
  const std::vector<std::string> names = names_in(manifest.folder());
  for (const std::string& name : names) {
    const bool is_vtk = files::is_of_series(name) || name == files::mean_flow;
    const bool is_json = name == files::snapshots || name == files::mean_flow_sketch || name == files::waveforms;
    if ((is_vtk && read_file(manifest / name, bytes_of_start).value_or("").find("<VTKFile") != std::string::npos) ||
        (is_json && starts_with(manifest, name, "{\"")))
      manifest.adopt(name);
  }
  adopt_case(manifest, names);
} catch (const DamagedCheckpoint&) {
  // What has not been recognized is kept.
}

void adopt_old_sweep(Manifest& manifest, const std::string& table) {
  if (!manifest.names().empty()) return;
  std::error_code ignored;
  for (const char* inner : {".sweep", "slurm"}) {
    for (const auto& entry : std::filesystem::directory_iterator(manifest / inner, ignored)) {
      if (entry.path().extension() != ".log" && entry.path().filename() != "lock")
        manifest.adopt(inner / entry.path().filename());
    }
  }
  manifest.adopt(files::sweep_table, read_file(manifest / files::sweep_table) == table);
  manifest.adopt(files::report, is_report(manifest));
  manifest.adopt(files::optimum, is_json_with(manifest, files::optimum, "goal"));
  if (starts_with(manifest, files::best_case, "# The best case")) manifest.adopt(files::best_case, false);
  manifest.save();
}

}  // namespace rodfsi
