#include "algebra/newton/petsc_session.h"

#include <unistd.h>

#include <array>
#include <cctype>
#include <cstdlib>
#include <utility>

#include "algebra/blas.h"
#include "algebra/newton/petsc.h"
#include "core/errors.h"
#include "core/system/environment.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

namespace rodfsi {
namespace {

bool has_mpi(int (*query)(int*)) {
  int flag = 0;
  query(&flag);
  return flag != 0;
}

/// Open MPI otherwise starts a daemon and probes networks, which takes longer than many runs.
void start_mpi_alone() {
  if (std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr) return;
  // Under srun it would take these for a launch that it must join, and abort.
  for (const auto& [name, value] : environment_variables()) {
    if (name.starts_with("SLURM_") || name.starts_with("PMI_") || name.starts_with("PMIX_")) unsetenv(name.c_str());
  }
  setenv("OMPI_MCA_ess", "singleton", 0);
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  // Lone Open MPI processes share one temporary folder, and one that ends removes it under one that starts.
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  setenv("HWLOC_COMPONENTS", "-gl,-opencl,-pci,-linuxio,-x86", 0);
  setenv("HWLOC_PLUGINS_PATH", "/nonexistent", 0);
}

}  // namespace

PetscSession::PetscSession(const std::vector<std::string>& options)
    : words_{"rodfsi", "-no_signal_handler", "-skip_petscrc"} {
  start_blas();
  PetscBool started = PETSC_FALSE;
  PetscInitialized(&started);
  if (started == PETSC_TRUE) return;

  words_.insert(words_.end(), options.begin(), options.end());
  for (std::string& word : words_) arguments_.push_back(word.data());
  arguments_.push_back(nullptr);
  int count = length_of(words_);
  char** arguments = arguments_.data();
  const KeptEnvironment environment;
  const KeptSignalHandlers handlers;
  require_mpi();
  if (has_mpi(MPI_Initialized)) {
    PETSC_COMM_WORLD = MPI_COMM_SELF;  // or else PETSc would wait for all ranks to start it
  } else {
    start_mpi_alone();
  }
#ifdef __SANITIZE_ADDRESS__
  // Open MPI's plug-ins leak a little as they start, and are unloaded before a suppression could name them.
  const __lsan::ScopedDisabler not_ours;
#endif
  if (PetscInitialize(&count, &arguments, nullptr, nullptr) != 0) {
    throw InputError("PETSc could not start; check the options after '--' and in PETSC_OPTIONS");
  }
  owner_ = getpid();
  PetscPushErrorHandler(PetscReturnErrorHandler, nullptr);
}

void PetscSession::require_mpi() {
  if (has_mpi(MPI_Finalized))
    throw SimulationError("error: the program has ended MPI, which PETSc needs; simulate before MPI_Finalize");
}

PetscSession::~PetscSession() {
  // A forked child would wait for MPI's threads, which it lacks, and a host may have ended its MPI already.
  if (owner_ == getpid() && !has_mpi(MPI_Finalized)) PetscFinalize();
}

std::vector<std::string> PetscSession::unused_options() const {
  std::vector<std::string> unused;
  for (int k = 3; k < length_of(words_); ++k) {
    const std::string& word = words_[k];
    if (word.size() < 2 || word[0] != '-' || std::isalpha(static_cast<unsigned char>(word[1])) == 0) continue;
    PetscBool used = PETSC_FALSE;
    check(PetscOptionsUsed(nullptr, word.substr(1).c_str(), &used));
    const bool read_at_exit =
        word.starts_with("-log_") || word.starts_with("-options_") || word.starts_with("-memory_");
    if (used == PETSC_FALSE && !read_at_exit) unused.push_back(word);
  }
  return unused;
}

}  // namespace rodfsi
