#include "core/system/byte_lock.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>

namespace rodfsi {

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
