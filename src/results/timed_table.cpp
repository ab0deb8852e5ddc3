#include "results/timed_table.h"

namespace rodfsi {

TimedTable::TimedTable(const Path& path, const std::string& header, const char* section, const Sections* checkpoint)
    : section_(section) {
  if (checkpoint != nullptr) {
    Archive archive(*checkpoint);
    serialize(archive);
  }
  std::error_code is_gone;
  if (std::filesystem::file_size(path, is_gone) < bytes_ || is_gone) bytes_ = 0;
  OutputFile& file = file_.emplace(path, bytes_);
  if (bytes_ == 0) file.append(header + '\n');
}

void TimedTable::append(double t, const std::string& rows) {
  if (file_) file_->append(rows);
  last_time_ = t;
}

void TimedTable::serialize(Archive& archive) {
  if (section_ == nullptr || archive.lacks(section_)) return;
  if (file_) bytes_ = file_->size();
  archive.section(section_, bytes_, last_time_);
}

void TimedTable::flush_to_disk() {
  if (file_) file_->flush_to_disk();
}

void TimedTable::close() {
  if (file_) file_->close();
  file_.reset();
}

}  // namespace rodfsi
