#pragma once

#include "case/keys/sections.h"

namespace rodfsi {

struct SupportHelp {
  const char* support;
  const char* position;
  const char* angle;
};

/// The keys `support` and `motion`, of a rod's end or of a body.
void declare_support(Keys& keys, SupportSettings& settings, const SupportHelp& help);

}  // namespace rodfsi
