#pragma once

#include <optional>

#include "core/system/files.h"
#include "stepping/stepper.h"

namespace rodfsi {

/// The file shapes.csv: evenly spaced points of each rod, at some times.
class Shapes {
 public:
  /// No points mean no file. It goes on after what the checkpoint has, if there is one.
  Shapes(const Path& path, int points, const Sections* checkpoint);

  /// `start_angles` has that of each rod in degrees. The others go on from it along the rod.
  void add(const Bodies& bodies, const Vector& q, double t, const std::vector<double>& start_angles);
  [[nodiscard]] bool is_wanted() const { return points_ > 0; }
  [[nodiscard]] bool has(double t) const { return last_time_ == t; }

  void serialize(Archive& archive);
  void flush_to_disk();
  void close();

 private:
  int points_;
  std::uint64_t bytes_ = 0;
  double last_time_ = -1;
  std::optional<OutputFile> file_;
};

}  // namespace rodfsi
