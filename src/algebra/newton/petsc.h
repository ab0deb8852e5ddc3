#pragma once

#include <petscsnes.h>

#include <string>

#include "core/errors.h"
#include "core/types.h"

namespace rodfsi {

/// It takes PetscErrorMessage, whose types differ between versions.
template <class Code, class Text>
[[nodiscard]] std::string message_of(PetscErrorCode code, PetscErrorCode (*ask)(Code, const char**, Text**)) {
  const char* kind = nullptr;
  Text* detail = nullptr;
  ask(code, &kind, &detail);
  const std::string message = kind != nullptr ? kind : "unknown error";
  return detail != nullptr && *detail != '\0' ? message + " (" + detail + ")" : message;
}

/// Turns a PETSc error code into a Failure.
inline void check(PetscErrorCode code) {
  if (code == 0) return;
  throw Failure("PETSc failed: " + message_of(code, PetscErrorMessage),
                "check any PETSc options after '--', and that 'ulimit -v' or the job leaves enough memory");
}

/// Owns a PETSc object.
template <class Object, PetscErrorCode (*destroy)(Object*)>
class Handle {
 public:
  Handle() = default;
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { destroy(&object_); }

  operator Object() const { return object_; }  // NOLINT(google-explicit-constructor): stands in for the raw handle

  /// For PETSc's Create functions. Lets go of what it held.
  Object* receive() {
    destroy(&object_);
    return &object_;
  }

 private:
  Object object_ = nullptr;
};

using VecHandle = Handle<Vec, VecDestroy>;
using MatHandle = Handle<Mat, MatDestroy>;
using SnesHandle = Handle<SNES, SNESDestroy>;

inline void copy(Vec from, Vector& to) {
  PetscInt size = 0;
  const PetscScalar* values = nullptr;
  check(VecGetSize(from, &size));
  check(VecGetArrayRead(from, &values));
  to = Eigen::Map<const Vector>(values, size);
  check(VecRestoreArrayRead(from, &values));
}

inline void copy(const Vector& from, Vec to) {
  PetscScalar* values = nullptr;
  check(VecGetArrayWrite(to, &values));
  Eigen::Map<Vector>(values, from.size()) = from;
  check(VecRestoreArrayWrite(to, &values));
}

}  // namespace rodfsi
