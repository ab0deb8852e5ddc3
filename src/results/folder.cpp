#include "results/folder.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "case/case.h"
#include "results/old_folders.h"

namespace rodfsi {
namespace {

/// Larger data would fill a sweep's disk twice.
constexpr std::size_t most_bytes_of_original = 2'000'000;

/// The checkpoints come first, so that a kill while they go leaves none without its history.
constexpr std::array run_names{files::older_checkpoint, files::checkpoint, files::report,    files::snapshots,
                               files::shapes,           files::tracers,    files::mean_flow, files::mean_flow_sketch,
                               files::waveforms,        files::history,    files::summary,   files::unrefined_case};

std::string without_digits(std::string name) {
  std::erase_if(name, [](char c) { return c >= '0' && c <= '9'; });
  return name;
}

std::optional<ByteLock> lock_folder(const Path& path) {
  make_directories(path);
  std::optional<ByteLock> lock;
  // A lock on the folder itself would not reach other clients of NFS.
  if (access(path.c_str(), W_OK) != 0 || lock.emplace(path / files::lock, 0, ByteLock::IfTaken::give_up).is_held())
    return lock;
  throw InputError(
      fmt::format("another rodfsi is running in '{}'; wait for it, or choose another folder with -o", path.string()));
}

std::vector<std::string> names_to_write(const Case& simulated, const Path& folder) {
  std::vector<std::string> names{files::resolved_case, files::older_checkpoint, files::checkpoint, files::report,
                                 files::snapshots,     files::history,          files::summary};
  if (!simulated.geometry.text.empty()) names.emplace_back(simulated.geometry.name());
  for (std::size_t k = 0; k < simulated.data.size(); ++k) names.push_back(name_of_data_copy(k));
  if (!simulated.beats.empty()) names.emplace_back(files::waveforms);
  if (simulated.output.shapes > 0) names.emplace_back(files::shapes);
  if (!simulated.tracers.empty()) names.emplace_back(files::tracers);
  if (simulated.model.medium.has_flow() && !simulated.model.is_steady() && !simulated.model.is_spatial())
    names.insert(names.end(), {files::mean_flow, files::mean_flow_sketch});
  if (simulated.output.every != infinity)
    std::ranges::copy_if(names_in(folder), std::back_inserter(names), files::is_of_series);
  return names;
}

std::vector<Path> inputs_of(const Case& simulated, const Path& case_file) {
  std::vector<Path> inputs{case_file};
  for (const DataCopy& copy : simulated.data) inputs.emplace_back(copy.path);
  if (!simulated.geometry.text.empty()) inputs.emplace_back(simulated.resolved.find("domain")->find("file")->text);
  return inputs;
}

}  // namespace

bool files::is_of_case(const std::string& name) {
  return name == resolved_case || name == GeometryCopy::script_name || name == GeometryCopy::outline_name ||
         without_digits(name) == without_digits(name_of_data_copy(0));
}

bool files::is_of_series(const std::string& name) {
  return std::ranges::any_of(std::array{"fluid", "rods", "bodies", "tracers"}, [&](const char* series) {
    return name == fmt::format("{}.pvd", series) || without_digits(name) == fmt::format("{}/{}_.vtu", frames, series);
  });
}

std::string files::original_of(const std::string& name) {
  return "." + name + ".orig";
}

ResultFolder::ResultFolder(const Path& path, const Notify& notify)
    : lock_(lock_folder(path)), notify_(notify), manifest_(path, notify) {
  adopt_old_run(manifest_);
}

std::vector<std::string> ResultFolder::run_files() const {
  std::vector<std::string> found;
  std::ranges::copy_if(run_names, std::back_inserter(found), [&](const char* name) { return manifest_.lists(name); });
  for (const std::string& name : manifest_.names()) {
    if (files::is_of_series(name) || files::is_of_case(name)) found.push_back(name);
    if (files::is_of_case(name) && manifest_.lists(files::original_of(name))) found.push_back(files::original_of(name));
  }
  return found;
}

void ResultFolder::require_room_for(const Case& simulated, const Path& case_file) const {
  const std::vector<Path> inputs = inputs_of(simulated, case_file);
  const auto is_input = [&](const std::string& name) {
    std::error_code ignored;
    return std::ranges::any_of(
        inputs, [&](const Path& input) { return std::filesystem::equivalent(input, *this / name, ignored); });
  };
  const std::vector<std::string> earlier = run_files();
  for (const std::string& name : names_to_write(simulated, path())) {
    if (earlier.empty() || is_input(name)) manifest_.require_free(name);
  }
  for (const char* name : run_names) {
    if (!manifest_.lists(name) || !is_input(name)) continue;
    throw InputError(
        fmt::format("the case reads '{}', which this run would replace; read a copy of it, or choose "
                    "another folder with -o",
                    (*this / name).string()));
  }
}

void ResultFolder::store_input(const std::string& name, std::string_view content) {
  manifest_.write(name, content);
  if (content.size() <= most_bytes_of_original) manifest_.write(files::original_of(name), content);
}

void ResultFolder::store_case(const Case& simulated) {
  if (!simulated.geometry.text.empty()) store_input(simulated.geometry.name(), simulated.geometry.text);
  for (std::size_t k = 0; k < simulated.data.size(); ++k) store_input(name_of_data_copy(k), simulated.data[k].bytes);
  store_input(files::resolved_case, simulated.text_for_folder());
}

void ResultFolder::keep_earlier_run() {
  std::vector<std::pair<std::string, std::string>> moves;
  std::map<std::string, std::string> originals;
  std::string edits;
  for (const std::string& name : run_files()) {
    const std::string original = files::original_of(name);
    const bool has_original = files::is_of_case(name) && manifest_.lists(original) && manifest_.is_unchanged(original);
    if (has_original && read_file(*this / name) != read_file(*this / original))
      originals[name] = read_file(*this / original).value_or("");
    if (!is_there(*this / name)) {
      manifest_.remove(name);
    } else if (originals.contains(name) || (files::is_of_case(name) && !manifest_.is_unchanged(name))) {
      moves.emplace_back(name, "edited-" + name);
      edits += fmt::format("; '{}' has been edited since, and is there as '{}'", name, moves.back().second);
    } else {
      moves.emplace_back(name, name);
    }
  }
  if (moves.empty()) return;
  Manifest previous(manifest_.move_to_previous(moves), notify_);
  for (const auto& [name, text] : originals) previous.write(name, text);
  std::error_code ignored;
  std::filesystem::rename(*this / files::companions, previous / files::companions, ignored);
  std::filesystem::remove(*this / files::frames, ignored);
  notify_("the earlier run in this folder has moved to " + previous.folder().string() + edits);
}

void ResultFolder::delete_earlier_run() {
  const std::vector<std::string> names = run_files();
  for (const std::string& name : names) manifest_.remove(name);
  std::error_code ignored;
  std::filesystem::remove_all(*this / files::companions, ignored);
  if (!names.empty()) std::filesystem::remove(*this / files::frames, ignored);
}

}  // namespace rodfsi
