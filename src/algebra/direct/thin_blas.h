#pragma once

// MUMPS solves with one right-hand side through dgemm and dtrsm, on fronts of a few dozen rows. OpenBLAS takes a lock
// and repacks the matrix for each such call, which costs more than the arithmetic. The program therefore answers
// calls with a single column itself, and passes all others on. The library leaves its users' BLAS alone.

extern "C" void dgemm_(const char* op_a, const char* op_b, const int* m, const int* n, const int* k,
                       const double* alpha, const double* a, const int* stride_a, const double* b, const int* stride_b,
                       const double* beta, double* c, const int* stride_c);

extern "C" void dtrsm_(const char* side, const char* triangle, const char* op, const char* diagonal, const int* m,
                       const int* n, const double* alpha, const double* a, const int* stride_a, double* b,
                       const int* stride_b);
