#include "base/launcher.hpp"

#include <cstdlib>

#include "base/errors.hpp"

namespace thermolb {

bool wants_to_run_alone() { return std::getenv("THERMOLB_ALONE") != nullptr; }

void require_no_lost_ranks(int joined, bool has_mpi) {
  if (joined > 1 || wants_to_run_alone()) return;
  // The innermost launcher counts: mpirun may itself run within a step of Slurm.
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    const char* count = std::getenv(name);
    if (count == nullptr) continue;
    if (std::atoi(count) <= 1) return;
    refuse(
        "a launcher has started {} processes ({}), but {}. If each is meant to be a run of its own, set "
        "THERMOLB_ALONE=1.",
        count, name,
        has_mpi
            ? "MPI joins none of them. Use the mpirun of the MPI that 'thermolb --version' names, or srun --mpi=pmix"
            : "this build has no MPI. Install libopenmpi-dev and build again");
  }
}

}  // namespace thermolb
