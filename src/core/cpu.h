#pragma once

/// Compiles a function, with all that it calls, for AVX2 with FMA and for AVX-512 too. The loader picks the version
/// that the processor can run, so one package serves all. The function must not throw: g++ 12 assumes that it does not.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__) && \
    !defined(__SANITIZE_THREAD__)
#if __GNUC__ >= 12
#define RODFSI_FOR_THIS_CPU [[gnu::target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default"), gnu::flatten]]
#else  // it has no dispatcher for those levels
#define RODFSI_FOR_THIS_CPU [[gnu::target_clones("avx512f", "fma", "default"), gnu::flatten]]
#endif
#else
#define RODFSI_FOR_THIS_CPU
#endif

namespace rodfsi {

/// Four numbers that the processor can handle as one.
struct alignas(32) Four {
  using Lanes = double __attribute__((vector_size(32)));
  Lanes lanes{};
};

}  // namespace rodfsi
