#include "study/byte_lock.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>

namespace rodfsi {

ByteLock::ByteLock(const Path& file, long byte, IfTaken if_taken)
    : descriptor_(open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail_to_write(file, errno);
  struct flock range = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
  const int command = if_taken == IfTaken::wait ? F_OFD_SETLKW : F_OFD_SETLK;
  held_ = fcntl(descriptor_, command, &range) == 0 || (errno != EAGAIN && errno != EACCES);
}

ByteLock::~ByteLock() {
  close(descriptor_);
}

bool is_locked(const Path& file, long first, long count) {
  const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return false;
  struct flock range = {.l_type = F_RDLCK, .l_whence = SEEK_SET, .l_start = first, .l_len = count};
  const bool locked = fcntl(descriptor, F_OFD_GETLK, &range) == 0 && range.l_type != F_UNLCK;
  close(descriptor);
  return locked;
}

}  // namespace rodfsi
