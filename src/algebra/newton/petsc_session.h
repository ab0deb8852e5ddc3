#pragma once

#include <string>
#include <vector>

namespace rodfsi {

/// Starts MPI and PETSc for this process alone, if the program has not, and then ends them too. MPI can start only
/// once in a process, so one session must outlive all solvers.
class PetscSession {
 public:
  explicit PetscSession(const std::vector<std::string>& options = {});
  PetscSession(const PetscSession&) = delete;
  PetscSession& operator=(const PetscSession&) = delete;
  ~PetscSession();

  /// Throws a SimulationError if the program has ended MPI.
  static void require_mpi();

  /// The given options that nothing has asked for so far.
  [[nodiscard]] std::vector<std::string> unused_options() const;

 private:
  std::vector<std::string> words_;
  std::vector<char*> arguments_;
  int owner_ = 0;  ///< the process that has started PETSc through this
};

}  // namespace rodfsi
