#pragma once

#include "input/node.h"

namespace rodfsi {

/// Inside [...] and {...} YAML splits a value at each comma: `{step: 0,01}` and `[if(t < 1, 0, 1), 0]` are valid, but
/// not what was meant. Reports each such value, and puts it together again so that it causes no further message.
void rejoin_split_values(Node& collection, Problems& problems);

}  // namespace rodfsi
