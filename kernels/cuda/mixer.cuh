#pragma once

#include <functional>

#include "kernels/cuda/runtime.cuh"
#include "kernels/lattice.hpp"
#include "kernels/mixer.hpp"

namespace thermolb::kernels::cuda {

/// `state` says where the state is at the moment. The mixer works in `stream`, which must outlive it.
template <class Scalar>
std::unique_ptr<Mixer> make_mixer(const Lattice& lattice, const Stream& stream, std::function<Scalar*()> state,
                                  int depth);

}  // namespace thermolb::kernels::cuda
