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
int current_card() { refuse(); }
std::string architectures() { return {}; }
double copy_bandwidth(std::size_t /*bytes*/, int /*card*/) { refuse(); }

// NOLINTBEGIN(performance-unnecessary-value-param): the real back ends keep the lattice
template <class Scalar>
std::unique_ptr<Backend> make_paper_backend(Lattice /*lattice*/, HaloExchange* /*halos*/, int /*card*/) {
  refuse();
}
template <class Scalar>
std::unique_ptr<Backend> make_low_mach_backend(Lattice /*lattice*/, HaloExchange* /*halos*/, int /*card*/) {
  refuse();
}
// NOLINTEND(performance-unnecessary-value-param)

template std::unique_ptr<Backend> make_paper_backend<float>(Lattice, HaloExchange*, int);
template std::unique_ptr<Backend> make_paper_backend<double>(Lattice, HaloExchange*, int);
template std::unique_ptr<Backend> make_low_mach_backend<float>(Lattice, HaloExchange*, int);
template std::unique_ptr<Backend> make_low_mach_backend<double>(Lattice, HaloExchange*, int);

}  // namespace thermolb::kernels::cuda
