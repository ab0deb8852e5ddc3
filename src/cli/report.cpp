#include "cli/commands.h"

namespace rodfsi {

int report_command(const Path& folder) {
  throw InputError("rodfsi cannot write reports yet, so none is in " + folder.string());
}

}  // namespace rodfsi
