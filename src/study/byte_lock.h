#pragma once

#include "core/files.h"

namespace rodfsi {

/// A lock on one byte of a file. It ends with its process, however that ends, and holds across the machines that share
/// the file. Where a file system has no locks, every lock is granted.
class ByteLock {
 public:
  enum class IfTaken { wait, give_up };

  ByteLock(const Path& file, long byte, IfTaken if_taken);
  ByteLock(const ByteLock&) = delete;
  ByteLock& operator=(const ByteLock&) = delete;
  ~ByteLock();

  [[nodiscard]] bool is_held() const { return held_; }

 private:
  int descriptor_;
  bool held_;
};

/// Whether any of `count` bytes is locked; with a count of 0, any from the first on. Asking takes no lock.
[[nodiscard]] bool is_locked(const Path& file, long first, long count);

}  // namespace rodfsi
