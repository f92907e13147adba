// The CUDA back end, as plain C++ sees it. A build without CUDA has no_cuda.cpp behind it.
#pragma once

#include <string>

#include "kernels/backend/backend.hpp"

namespace thermolb::kernels::cuda {

struct Card {
  std::string name;
  std::size_t free_bytes = 0, total_bytes = 0, cache_bytes = 0;
};

/// Both throw std::runtime_error, saying why there is no GPU or why this one cannot be used.
int count_cards();
Card open_card(int index);

/// The one that this thread's calls go to.
int current_card();

/// The compute capabilities built in; empty without CUDA.
std::string architectures();

template <class Scalar>
std::unique_ptr<Backend> make_paper_backend(Lattice lattice, HaloExchange* halos, int card);
template <class Scalar>
std::unique_ptr<Backend> make_low_mach_backend(Lattice lattice, HaloExchange* halos, int card);

/// Bytes read plus bytes written in a second, on arrays of `bytes` each.
double copy_bandwidth(std::size_t bytes, int card);

}  // namespace thermolb::kernels::cuda
