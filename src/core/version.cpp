#include "core/version.h"

namespace rodfsi {

const char* version() {
  return RODFSI_VERSION;
}

}  // namespace rodfsi
