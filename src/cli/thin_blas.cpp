// MUMPS solves with one right-hand side through dgemm and dtrsm, on fronts of a few dozen rows. OpenBLAS takes a lock
// and repacks the matrix for each such call, which costs more than the arithmetic. The program therefore answers
// calls with a single column itself, and passes all others on. The library leaves its users' BLAS alone.

#include <dlfcn.h>

#include <cstddef>

#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
#define RODFSI_FOR_THIS_CPU [[gnu::target_clones("arch=x86-64-v3", "default"), gnu::flatten]]
#else
#define RODFSI_FOR_THIS_CPU
#endif

namespace {

bool is_letter(const char* option, char letter) {
  return (*option | ' ') == letter;
}

double dot(int count, const double* a, const double* b) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int k = 0; k < count; ++k) sum += a[k] * b[k];
  return sum;
}

void add_scaled(int count, double factor, const double* a, double* y) {
#pragma omp simd
  for (int k = 0; k < count; ++k) y[k] += factor * a[k];
}

/// y = alpha op(A) x + beta y, where op(A) has m rows and k columns.
RODFSI_FOR_THIS_CPU void multiply_column(bool transposed, int m, int k, double alpha, const double* a,
                                         std::ptrdiff_t stride, const double* x, double beta, double* y) {
  for (int i = 0; i < m && beta != 1; ++i) y[i] = beta == 0 ? 0 : beta * y[i];
  for (int i = 0; i < m && transposed; ++i) y[i] += alpha * dot(k, a + i * stride, x);
  for (int j = 0; j < k && !transposed; ++j) add_scaled(m, alpha * x[j], a + j * stride, y);
}

/// x = op(U)^-1 x for an upper triangle with ones on its diagonal.
RODFSI_FOR_THIS_CPU void solve_column(bool transposed, int m, const double* u, std::ptrdiff_t stride, double* x) {
  for (int i = 1; i < m && transposed; ++i) x[i] -= dot(i, u + i * stride, x);
  for (int j = m - 1; j > 0 && !transposed; --j) add_scaled(j, -x[j], u + j * stride, x);
}

template <class Routine>
Routine* from_library(Routine* /*same_type*/, const char* name) {
  return reinterpret_cast<Routine*>(dlsym(RTLD_NEXT, name));
}

}  // namespace

extern "C" void dgemm_(const char* op_a, const char* op_b, const int* m, const int* n, const int* k,
                       const double* alpha, const double* a, const int* stride_a, const double* b, const int* stride_b,
                       const double* beta, double* c, const int* stride_c) {
  if (*n == 1 && is_letter(op_b, 'n') && *alpha != 0) {
    return multiply_column(!is_letter(op_a, 'n'), *m, *k, *alpha, a, *stride_a, b, *beta, c);
  }
  static auto* const general = from_library(dgemm_, "dgemm_");
  general(op_a, op_b, m, n, k, alpha, a, stride_a, b, stride_b, beta, c, stride_c);
}

extern "C" void dtrsm_(const char* side, const char* triangle, const char* op, const char* diagonal, const int* m,
                       const int* n, const double* alpha, const double* a, const int* stride_a, double* b,
                       const int* stride_b) {
  if (*n == 1 && is_letter(side, 'l') && is_letter(triangle, 'u') && is_letter(diagonal, 'u') && *alpha == 1) {
    return solve_column(!is_letter(op, 'n'), *m, a, *stride_a, b);
  }
  static auto* const general = from_library(dtrsm_, "dtrsm_");
  general(side, triangle, op, diagonal, m, n, alpha, a, stride_a, b, stride_b);
}
