#include "algebra/direct/tuning.h"

#include <dlfcn.h>
#include <malloc.h>

namespace rodfsi {

void keep_freed_memory() {
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
}

void keep_libraries_to_one_thread() {
  // OpenBLAS has started its threads before main, so its environment variable would come too late.
  if (void* set_threads = dlsym(RTLD_DEFAULT, "openblas_set_num_threads"))
    reinterpret_cast<void (*)(int)>(set_threads)(1);
  if (void* stop_threads = dlsym(RTLD_DEFAULT, "blas_thread_shutdown_")) reinterpret_cast<int (*)()>(stop_threads)();
}

}  // namespace rodfsi
