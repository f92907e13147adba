#pragma once

#include "base/ranks.hpp"
#include "kernels/backend/lattice.hpp"
#include "kernels/cuda/runtime.cuh"

namespace thermolb::kernels::cuda {

/// It works in the stream, which must outlive it. Null if there is nothing to amend.
template <class Scalar>
std::unique_ptr<BoundaryPass<Scalar>> make_boundary_pass(const Lattice& lattice, HaloExchange* halos,
                                                         const Stream& stream);

}  // namespace thermolb::kernels::cuda
