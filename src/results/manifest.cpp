#include "results/manifest.h"

#include <fmt/format.h>
#include <zlib.h>

#include <array>
#include "results/json.h"

#include "rodfsi/errors.h"

namespace rodfsi {
namespace {

constexpr const char* manifest_name = ".manifest";
constexpr std::string_view manifest_header = "rodfsi manifest 1\n";
constexpr int most_spare_lines = 1000;

/// No file has it.
constexpr FileMark unknown_mark{0, 1};

std::string manifest_line(const std::string& name, std::optional<FileMark> mark) {
  const auto line = mark ? nlohmann::json::array({name, mark->bytes, mark->checksum}) : nlohmann::json::array({name});
  return line.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

bool lies_between(const Path& file, const FileMark& earlier, const FileMark& latest) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(std::filesystem::symlink_status(file, error))) return false;
  const std::uint64_t size = std::filesystem::file_size(file, error);
  if (size == latest.bytes && FileMark::of(file) == latest) return true;
  return (size == earlier.bytes || (size > earlier.bytes && size < latest.bytes && earlier.bytes > 0)) &&
         FileMark::of(file, earlier.bytes) == earlier;
}

}  // namespace

void FileMark::add(std::string_view text) {
  bytes += text.size();
  if (!text.empty())
    checksum = static_cast<std::uint32_t>(crc32_z(checksum, reinterpret_cast<const Bytef*>(text.data()), text.size()));
}

std::optional<FileMark> FileMark::of(const Path& file, std::uint64_t most_bytes) {
  std::ifstream stream(file, std::ios::binary);
  FileMark mark;
  std::array<char, 65536> block;
  while (stream && mark.bytes < most_bytes) {
    stream.read(block.data(),
                static_cast<std::streamsize>(std::min<std::uint64_t>(block.size(), most_bytes - mark.bytes)));
    mark.add({block.data(), static_cast<std::size_t>(stream.gcount())});
  }
  return stream.is_open() && !stream.bad() ? std::optional(mark) : std::nullopt;
}

void refuse_to_replace(const Path& file) {
  throw InputError(
      fmt::format("the results would replace your own '{}'; move it, or choose another folder with -o", file.string()));
}

Manifest::Manifest(Path folder, Notify notify, Access access)
    : folder_(std::move(folder)), notify_(std::move(notify)), access_(access), entries_(read(&lines_)) {}

/// A line is a name with its mark, or alone once the file is gone. One that a kill has spoilt is passed over.
Manifest::Entries Manifest::read(int* lines) const {
  Entries entries;
  std::ifstream file(folder_ / manifest_name, std::ios::binary);
  std::string line;
  if (std::getline(file, line) && line + '\n' != manifest_header) refuse_to_replace(folder_ / manifest_name);
  while (std::getline(file, line)) {
    if (lines != nullptr) ++*lines;
    const auto fields = nlohmann::json::parse(line, nullptr, false);
    if (!fields.is_array() || fields.empty() || !fields[0].is_string()) continue;
    if (fields.size() == 1) entries.erase(fields[0]);
    if (fields.size() != 3 || !fields[1].is_number_unsigned() || !fields[2].is_number_unsigned()) continue;
    const FileMark mark{fields[1], fields[2]};
    Entry& entry = entries.try_emplace(fields[0], Entry{mark, mark}).first->second;
    entry.earlier = std::exchange(entry.latest, mark);
  }
  return entries;
}

bool Manifest::lists(const std::string& name) const {
  const std::scoped_lock lock(mutex_);
  return entries_.contains(name) && entries_.at(name).is_listed;
}

std::vector<std::string> Manifest::names() const {
  const std::scoped_lock lock(mutex_);
  std::vector<std::string> listed;
  for (const auto& [name, entry] : entries_) {
    if (entry.is_listed) listed.push_back(name);
  }
  return listed;
}

bool Manifest::is_unchanged(const std::string& name) const {
  const auto fits = [&](const Entries& entries) {
    const auto found = entries.find(name);
    return found != entries.end() && found->second.is_listed &&
           lies_between(folder_ / name, found->second.earlier, found->second.latest);
  };
  const std::scoped_lock lock(mutex_);
  return fits(entries_) || fits(read());  // `rodfsi report` may have been here since
}

void Manifest::adopt(const std::string& name, bool is_unchanged) {
  if (!is_there(folder_ / name)) return;
  const FileMark mark = is_unchanged ? FileMark::of(folder_ / name).value_or(unknown_mark) : unknown_mark;
  const std::scoped_lock lock(mutex_);
  entries_[name] = {mark, mark, true, true};
  has_unsaved_ = true;
}

void Manifest::save() {
  const std::scoped_lock lock(mutex_);
  if (has_unsaved_) save_locked();
}

/// A record that cannot be saved only means that more files are kept, so no work stops for it.
void Manifest::save_locked() try {
  Entries all = read();
  for (const auto& [name, entry] : entries_) {
    if (entry.is_unsaved) all[name] = entry;
  }
  std::string text(manifest_header);
  for (const auto& [name, entry] : all) {
    if (entry.is_listed && entry.earlier != entry.latest) text += manifest_line(name, entry.earlier);
    if (entry.is_listed) text += manifest_line(name, entry.latest);
  }
  journal_ = std::ofstream();
  write_file(folder_ / manifest_name, text);
  for (auto& [name, entry] : entries_) entry.is_unsaved = false;
  lines_ = 2 * static_cast<int>(all.size());
  has_unsaved_ = false;
} catch (const OutputError&) {
  has_unsaved_ = true;
}

void Manifest::record(const std::string& name, std::optional<FileMark> mark) {
  const std::scoped_lock lock(mutex_);
  Entry& entry = entries_.try_emplace(name, Entry{.is_listed = false}).first->second;
  entry.earlier = entry.is_listed ? entry.latest : mark.value_or(unknown_mark);
  entry.latest = mark.value_or(unknown_mark);
  entry.is_listed = mark.has_value();
  const bool is_long = access_ == Access::sole && lines_ > 2 * std::ssize(entries_) + most_spare_lines;
  if (lines_ > 0 && !is_long && !has_unsaved_) {
    if (!journal_.is_open()) journal_.open(folder_ / manifest_name, std::ios::binary | std::ios::app);
    ++lines_;
    if (journal_ << manifest_line(name, mark) << std::flush) return;
  }
  entry.is_unsaved = true;
  save_locked();
}

void Manifest::require_free(const std::string& name) const {
  if (!lists(name) && is_there(folder_ / name)) refuse_to_replace(folder_ / name);
}

Path next_previous_folder(const Path& folder) {
  int number = 1;
  while (is_there(folder / fmt::format("previous-{}", number))) ++number;
  return folder / fmt::format("previous-{}", number);
}

void Manifest::keep(const std::string& name, bool leaves_copy) {
  const char* why = lists(name) ? "has changed since rodfsi wrote it" : "was not written by rodfsi";
  const std::scoped_lock lock(mutex_);
  if (kept_in_.empty() || is_there(kept_in_ / name)) kept_in_ = next_previous_folder(folder_);
  make_directories((kept_in_ / name).parent_path());
  move_file(folder_ / name, kept_in_ / name);
  notify_(notices_.emplace_back(
      fmt::format("'{}' {}, so it is kept as '{}'", (folder_ / name).string(), why, (kept_in_ / name).string())));
  if (leaves_copy) std::filesystem::copy_file(kept_in_ / name, folder_ / name);
}

void Manifest::write(const std::string& name, std::string_view content, Durability durability,
                     const std::string& backup) {
  const Path file = folder_ / name;
  FileMark mark;
  mark.add(content);
  const Path draft = write_draft(file, content, durability);
  if (is_there(file) && !lies_between(file, mark, mark) && !is_unchanged(name)) keep(name);
  if (!backup.empty() && is_there(file)) {
    if (is_there(folder_ / backup) && !is_unchanged(backup)) keep(backup);
    record(backup, FileMark::of(file));
    move_file(file, folder_ / backup);
  }
  record(name, mark);
  move_file(draft, file);
  if (durability == Durability::survives_power_cut) flush_folder_of(file);
}

void Manifest::remove(const std::string& name) {
  if (!lists(name)) return;
  const Path file = folder_ / name;
  if (is_there(file) && !is_unchanged(name)) keep(name);
  std::error_code error;
  std::filesystem::remove(draft_of(file), error);
  std::filesystem::remove(file, error);
  if (error) fail_to_write(file, error.value());
  record(name, std::nullopt);
}

Path Manifest::move_to_previous(const std::vector<std::pair<std::string, std::string>>& moves) {
  Manifest previous(next_previous_folder(folder_), notify_);
  make_directories(previous.folder());
  for (const auto& [from, to] : moves) (previous.entries_[to] = entries_.at(from)).is_unsaved = true;
  previous.save_locked();
  for (const auto& [from, to] : moves) {
    make_directories((previous / to).parent_path());
    move_file(folder_ / from, previous / to);
    remove(from);
  }
  return previous.folder();
}

GrowingFile::GrowingFile(Manifest& manifest, const std::string& name, std::uint64_t keep_bytes)
    : manifest_(&manifest),
      name_(name),
      mark_(prepare(manifest, name, keep_bytes)),
      file_(manifest / name, keep_bytes) {}

FileMark GrowingFile::prepare(Manifest& manifest, const std::string& name, std::uint64_t keep_bytes) {
  const Path file = manifest / name;
  if (is_there(file) && !manifest.is_unchanged(name)) manifest.keep(name, keep_bytes > 0);
  const FileMark mark = FileMark::of(file, keep_bytes).value_or(FileMark());
  if (const std::optional<FileMark> whole = FileMark::of(file); whole && whole != mark) manifest.record(name, whole);
  manifest.record(name, mark);
  return mark;
}

void GrowingFile::append(std::string_view text) {
  FileMark longer = mark_;
  longer.add(text);
  manifest_->record(name_, longer);
  try {
    file_.append(text);
  } catch (const OutputError&) {
    manifest_->record(name_, mark_);
    throw;
  }
  mark_ = longer;
}

}  // namespace rodfsi
