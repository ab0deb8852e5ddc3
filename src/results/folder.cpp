#include "results/folder.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "case/case.h"
#include "case/data_files.h"

namespace rodfsi {
namespace {

namespace fs = std::filesystem;

bool is_there(const Path& path) {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(path, ignored));
}

bool is_frame(std::string name) {
  if (name.ends_with(".part")) name.resize(name.size() - 5);
  std::erase_if(name, [](char c) { return c >= '0' && c <= '9'; });
  return name == "fluid_.vtu" || name == "rods_.vtu" || name == "bodies_.vtu" || name == "tracers_.vtu";
}

}  // namespace

ResultFolder::ResultFolder(Path path) : path_(std::move(path)) {
  make_directories(path_);
  if (access(path_.c_str(), W_OK) != 0) return;
  // A lock on the folder itself would not reach other clients of NFS.
  if (lock_.emplace(path_ / files::lock, 0, ByteLock::IfTaken::give_up).is_held()) return;
  throw InputError(
      fmt::format("another rodfsi is running in '{}'; wait for it, or choose another folder with -o", path_.string()));
}

bool ResultFolder::holds_run() const {
  return is_there(path_ / files::summary) || is_there(path_ / files::checkpoint) || is_there(path_ / files::history);
}

std::vector<Path> ResultFolder::run_files() const {
  std::vector<Path> found;
  // The checkpoints go first, so that a kill on the way leaves none without its history.
  for (const std::string name :
       {files::older_checkpoint, files::checkpoint, files::resolved_case, GeometryCopy::script_name,
        GeometryCopy::outline_name, files::report, files::snapshots, files::shapes, files::tracers, files::mean_flow,
        files::mean_flow_sketch, files::waveforms, "fluid.pvd", "rods.pvd", "bodies.pvd", "tracers.pvd", files::history,
        files::summary}) {
    for (const char* ending : {"", ".part"}) {
      if (is_there(path_ / (name + ending))) found.emplace_back(name + ending);
    }
  }
  for (std::size_t k = 0; is_there(path_ / name_of_data_copy(k)); ++k) found.emplace_back(name_of_data_copy(k));
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(path_ / files::frames, ignored)) {
    if (is_frame(entry.path().filename().string())) found.push_back(files::frames / entry.path().filename());
  }
  return found;
}

std::optional<Path> ResultFolder::keep_earlier_run() const {
  const std::vector<Path> earlier = run_files();
  if (earlier.empty()) return std::nullopt;
  int number = 1;
  while (is_there(path_ / fmt::format("previous-{}", number))) ++number;
  Path shelf = path_ / fmt::format("previous-{}", number);
  for (const Path& file : earlier) {
    make_directories((shelf / file).parent_path());
    move_file(path_ / file, shelf / file);
  }
  std::error_code not_empty;
  fs::remove(path_ / files::frames, not_empty);
  return shelf;
}

void ResultFolder::delete_earlier_run() const {
  std::error_code error;
  for (const Path& file : run_files()) {
    fs::remove(path_ / file, error);
    if (error) fail_to_write(path_ / file, error.value());
  }
  fs::remove(path_ / files::frames, error);
}

}  // namespace rodfsi
