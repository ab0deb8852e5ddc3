#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "case/keys.h"
#include "stepping/stepper.h"

namespace rodfsi {

/// How much of a growing file belongs to a checkpoint.
struct FileMark {
  std::uint64_t bytes = 0;
  std::uint32_t checksum = 0;

  void add(std::string_view text);
  bool operator==(const FileMark&) const = default;
};

/// What --resume needs.
struct Checkpoint {
  Settings settings;
  SavedState simulation;
  FileMark history;
  std::vector<double> frame_times;
  double wall_seconds = 0;
  std::vector<std::string> notices;
};

/// The bytes are no usable checkpoint. The message says why.
class DamagedCheckpoint : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The format is in docs/results.md.
[[nodiscard]] std::string encode(const Checkpoint& checkpoint);

/// Throws a DamagedCheckpoint, or an InputError if a later version of the program wrote it.
[[nodiscard]] Checkpoint decode_checkpoint(std::string_view bytes);

/// The same for what follows the header.
[[nodiscard]] Checkpoint decode_checkpoint_body(std::string_view body, std::uint32_t version);

/// Throws a DamagedCheckpoint unless the state has the sizes and indices of the model.
void require_fit(const SavedState& saved, const Model& model);

}  // namespace rodfsi
