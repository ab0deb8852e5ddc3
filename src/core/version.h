#pragma once

namespace rodfsi {

[[nodiscard]] const char* version();

}  // namespace rodfsi
