#pragma once

#include "core/system/worker.h"

namespace rodfsi {

/// Those that the tests of processes have their workers do.
void add_test_jobs(Jobs& jobs);

}  // namespace rodfsi
