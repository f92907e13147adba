#pragma once

#include "kernels/backend/backend.hpp"

namespace thermolb::kernels::cpu {

struct Options {
  int threads = 1;
  Offset cache_bytes = 0;  // that one thread may fill; 0 asks the system
};

template <class Scalar>
std::unique_ptr<Backend> make_backend(Lattice lattice, HaloExchange* halos, const Options& options);

/// What the low-Mach scheme allocates for the moments and for its threads.
template <class Scalar>
double low_mach_bytes(const SlabLayout& grid, int threads, Pass wanted);

}  // namespace thermolb::kernels::cpu
