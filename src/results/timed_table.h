#pragma once

#include <optional>
#include <string>

#include "core/archive.h"
#include "core/system/files.h"

namespace rodfsi {

/// A CSV file that gets some rows at each of some times, and that a resumed run cuts back to its checkpoint.
class TimedTable {
 public:
  /// It is no file, and takes no rows.
  TimedTable() = default;
  /// `section` names it in the checkpoint.
  TimedTable(const Path& path, const std::string& header, const char* section, const Sections* checkpoint);

  [[nodiscard]] bool wants(double t) const { return file_ && last_time_ != t; }
  void append(double t, const std::string& rows);

  void serialize(Archive& archive);
  void flush_to_disk();
  void close();

 private:
  const char* section_ = nullptr;
  std::uint64_t bytes_ = 0;
  double last_time_ = -1;
  std::optional<OutputFile> file_;
};

}  // namespace rodfsi
