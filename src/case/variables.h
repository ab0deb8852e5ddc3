#pragma once

#include "case/given.h"

namespace rodfsi {

/// Once all keys have been read without a mistake: names the variables in the model, and rehearses them.
void prepare_variables(Given& given, const Scope& scope);

}  // namespace rodfsi
