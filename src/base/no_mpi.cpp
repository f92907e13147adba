#include "base/launcher.hpp"
#include "base/ranks.hpp"

namespace thermolb {

std::unique_ptr<Ranks> join_launch() {
  require_no_lost_ranks(1, false);
  return std::make_unique<Ranks>();
}

std::string mpi_library() { return {}; }

}  // namespace thermolb
