#include <cstdlib>

#include "base/errors.hpp"
#include "base/ranks.hpp"

namespace thermolb {

std::unique_ptr<Ranks> join_launch() {
  const char* launched = std::getenv("OMPI_COMM_WORLD_SIZE");
  if (launched != nullptr && std::string(launched) != "1") {
    refuse("this build has no MPI. Install libopenmpi-dev and build again, or run without mpirun.");
  }
  return std::make_unique<Ranks>();
}

std::string mpi_library() { return {}; }

}  // namespace thermolb
