#pragma once

#include <string>

#include "algebra/petsc.h"
#include "core/sparse.h"

namespace rodfsi {

/// Makes a KSP's preconditioner the MUMPS factorization of a symmetric matrix, unless PETSc options say otherwise.
class Factorization {
 public:
  Factorization(KSP ksp, std::string prefix, int size);

  /// The same object for good, whatever the pattern.
  [[nodiscard]] Mat matrix() const { return matrix_; }

  [[nodiscard]] bool fits(const SparseMatrix& upper) const;

  /// Keeps the analysis while the pattern stays the same.
  void factorize(Mat jacobian, const SparseMatrix& upper);

 private:
  void store(const SparseMatrix& upper);
  void set_option(const std::string& name, const std::string& value, bool overrule) const;
  [[nodiscard]] Mat mumps_factor() const;

  KSP ksp_;
  PC pc_ = nullptr;
  std::string prefix_;
  SparseMatrix upper_;
  SparseMatrix whole_;  ///< for preconditioners that want both triangles
  MatHandle matrix_;
};

}  // namespace rodfsi
