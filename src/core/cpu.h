#pragma once

/// Compiles a function, with all that it calls, once more for AVX2 and FMA. The loader picks the version that the
/// processor can run, so one package serves all. The function must not throw: g++ 12 assumes that it does not.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__) && \
    !defined(__SANITIZE_THREAD__)
#define RODFSI_FOR_THIS_CPU [[gnu::target_clones("arch=x86-64-v3", "default"), gnu::flatten]]
#else
#define RODFSI_FOR_THIS_CPU
#endif
