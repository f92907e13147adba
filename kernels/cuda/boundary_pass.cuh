#pragma once

#include "base/ranks.hpp"
#include "kernels/backend/boundary_pass.hpp"
#include "kernels/backend/lattice.hpp"
#include "kernels/cuda/runtime.cuh"

namespace thermolb::kernels::cuda {

/// It works in the stream, which must outlive it. Null if the lattice has no boundary lists.
template <int Axes, class Scalar>
std::unique_ptr<BoundaryPass<Scalar>> make_boundary_pass(const Lattice& lattice, const Metric<Scalar>& metric,
                                                         low_mach::Walls<Axes, Scalar>* walls, HaloExchange* halos,
                                                         const Stream& stream);

}  // namespace thermolb::kernels::cuda
