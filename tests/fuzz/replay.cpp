#include <string>

#include "core/system/files.h"
#include "readers.h"

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): what escapes is the finding
  LLVMFuzzerInitialize(&argc, &argv);
  for (int k = 1; k < argc; ++k) {
    const std::string bytes = rodfsi::read_file(argv[k]).value();
    LLVMFuzzerTestOneInput(reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size());
  }
}
