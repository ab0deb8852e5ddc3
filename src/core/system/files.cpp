#include "core/system/files.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <array>
#include <fstream>

#include "core/errors.h"

namespace rodfsi {

void fail_to_write(const Path& path, int error) {
  const bool full = error == ENOSPC || error == EDQUOT || error == EFBIG;
  throw OutputError(fmt::format("cannot write '{}': {}; {}", path.string(), std::generic_category().message(error),
                                full ? "free some space, then go on with --resume" : "choose another folder with -o"));
}

OutputFile::OutputFile(Path path, std::uint64_t keep_bytes)
    : path_(std::move(path)),
      descriptor_(open(path_.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666)),
      size_(keep_bytes) {
  if (!descriptor_.is_open()) fail_to_write(path_, errno);
  // Even a cut that removes nothing would make ext4 write the file out as it is closed.
  const auto size = static_cast<off_t>(size_);
  if (lseek(descriptor_.number(), 0, SEEK_END) != size && ftruncate(descriptor_.number(), size) != 0)
    fail_to_write(path_, errno);
}

void OutputFile::close() {
  if (!descriptor_.close() && errno != EINTR) fail_to_write(path_, errno);
}

void OutputFile::append(std::string_view text) {
  for (std::string_view rest = text; !rest.empty();) {
    const ssize_t written = write(descriptor_.number(), rest.data(), rest.size());
    if (written >= 0) {
      rest.remove_prefix(written);
    } else if (const int error = errno; error != EINTR) {
      [[maybe_unused]] const int undone = ftruncate(descriptor_.number(), static_cast<off_t>(size_));
      fail_to_write(path_, error);
    }
  }
  size_ += text.size();
}

void OutputFile::flush_to_disk() {
  if (fdatasync(descriptor_.number()) != 0 && errno != EINVAL) fail_to_write(path_, errno);
}

Path draft_of(const Path& path) {
  return path.parent_path() / ("." + path.filename().string() + ".part");
}

Path write_draft(const Path& path, std::string_view content, Durability durability) {
  Path draft = draft_of(path);
  try {
    OutputFile file(draft);
    file.append(content);
    if (durability == Durability::survives_power_cut) file.flush_to_disk();
    file.close();
  } catch (const OutputError&) {
    std::error_code ignored;
    std::filesystem::remove(draft, ignored);
    throw;
  }
  return draft;
}

void write_file(const Path& path, std::string_view content, Durability durability) {
  move_file(write_draft(path, content, durability), path);
  if (durability == Durability::survives_power_cut) flush_folder_of(path);
}

void flush_folder_of(const Path& file) {
  const Path folder = file.has_parent_path() ? file.parent_path() : ".";
  const Descriptor descriptor(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  // Some file systems cannot do it, and have no need to.
  if (descriptor.is_open() && fsync(descriptor.number()) != 0 && errno != EINVAL && errno != ENOTSUP)
    fail_to_write(folder, errno);
}

std::optional<std::string> read_file(const Path& path, std::size_t most_bytes) {
  std::ifstream stream(path, std::ios::binary);
  std::string content;
  std::array<char, 65536> block{};
  while (stream && content.size() < most_bytes) {
    stream.read(block.data(), static_cast<std::streamsize>(std::min(block.size(), most_bytes - content.size())));
    content.append(block.data(), stream.gcount());
  }
  if (!stream.is_open() || stream.bad()) return std::nullopt;
  return content;
}

bool is_there(const Path& path) {
  std::error_code ignored;
  return std::filesystem::exists(std::filesystem::symlink_status(path, ignored));
}

bool is_about_a_file(const std::exception& error) {
  return dynamic_cast<const OutputError*>(&error) != nullptr ||
         dynamic_cast<const std::filesystem::filesystem_error*>(&error) != nullptr;
}

void make_directories(const Path& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error) fail_to_write(path, error.value());
}

void move_file(const Path& from, const Path& to) {
  std::error_code error;
  std::filesystem::rename(from, to, error);
  if (error) fail_to_write(to, error.value());
}

ByteLock::ByteLock(const Path& file, long byte, IfTaken if_taken)
    : descriptor_(open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
  if (!descriptor_.is_open()) fail_to_write(file, errno);
  struct flock range = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
  const int command = if_taken == IfTaken::wait ? F_OFD_SETLKW : F_OFD_SETLK;
  if (fcntl(descriptor_.number(), command, &range) != 0) error_ = errno;
}

bool is_locked(const Path& file, long first, long count) {
  const Descriptor descriptor(open(file.c_str(), O_RDONLY | O_CLOEXEC));
  struct flock range = {.l_type = F_RDLCK, .l_whence = SEEK_SET, .l_start = first, .l_len = count};
  return descriptor.is_open() && fcntl(descriptor.number(), F_OFD_GETLK, &range) == 0 && range.l_type != F_UNLCK;
}

}  // namespace rodfsi
