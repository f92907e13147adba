#pragma once

#include <string>

#include "kernels/backend.hpp"

namespace thermolb::kernels::cpu {

struct Options {
  int threads = 1;
  int block_steps = 0;     // time steps taken on a tile at once; 0 chooses, 1 is plain stepping
  Offset cache_bytes = 0;  // that one thread may fill; 0 asks the system
};

template <class Scalar>
std::unique_ptr<Backend> make_backend(Lattice lattice, HaloExchange* halos, const Options& options);

}  // namespace thermolb::kernels::cpu
