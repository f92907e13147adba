#include <stdexcept>

#include "kernels/cuda/cuda_backend.hpp"

namespace thermolb::kernels::cuda {
namespace {

[[noreturn]] void refuse() {
  throw std::runtime_error("this build has no CUDA; install the CUDA toolkit and build again");
}

}  // namespace

int count_cards() { refuse(); }
Card open_card(int /*index*/) { refuse(); }
std::string architectures() { return {}; }
double copy_bandwidth(std::size_t /*bytes*/, int /*card*/) { refuse(); }

template <class Scalar>
// NOLINTNEXTLINE(performance-unnecessary-value-param): the real back end keeps the lattice
std::unique_ptr<Backend> make_backend(Lattice /*lattice*/, HaloExchange* /*halos*/, int /*card*/) {
  refuse();
}

template std::unique_ptr<Backend> make_backend<float>(Lattice, HaloExchange*, int);
template std::unique_ptr<Backend> make_backend<double>(Lattice, HaloExchange*, int);

}  // namespace thermolb::kernels::cuda
