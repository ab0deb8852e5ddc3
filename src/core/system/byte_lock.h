#pragma once

#include <cerrno>

#include "core/system/files.h"

namespace rodfsi {

/// A lock on one byte of a file. It ends with its process, however that ends, and holds across the machines that share
/// the file. Where a file system has no locks, every lock is granted.
class ByteLock {
 public:
  enum class IfTaken { wait, give_up };

  ByteLock(const Path& file, long byte, IfTaken if_taken);

  [[nodiscard]] bool is_held() const { return error_ != EAGAIN && error_ != EACCES; }
  [[nodiscard]] bool is_enforced() const { return error_ == 0; }

 private:
  Descriptor descriptor_;
  int error_ = 0;
};

/// Whether any of `count` bytes is locked; with a count of 0, any from the first on. Asking takes no lock.
[[nodiscard]] bool is_locked(const Path& file, long first, long count);

}  // namespace rodfsi
