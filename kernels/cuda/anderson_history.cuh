#pragma once

#include <functional>

#include "kernels/backend/anderson_history.hpp"
#include "kernels/backend/lattice.hpp"
#include "kernels/cuda/runtime.cuh"

namespace thermolb::kernels::cuda {

/// `state` says where the state is at the moment. The history works in `stream`, which must outlive it.
template <class Scalar>
std::unique_ptr<AndersonHistory> make_anderson_history(const Lattice& lattice, const Stream& stream,
                                                       std::function<Scalar*()> state, int depth);

}  // namespace thermolb::kernels::cuda
