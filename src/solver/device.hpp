// Picks the processor and the precision.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "kernels/backend/backend.hpp"
#include "plan/plan.hpp"
#include "solver/card_model.hpp"
#include "thermolb/options.hpp"

namespace thermolb {

struct Device {
  std::optional<int> card;           // empty for the CPU
  const CardModel* model = nullptr;  // of a card that is not here
  int threads = 1;
  kernels::Pass pass;  // what the user asked for, until a Solver has chosen
  int scalar_bytes = sizeof(double);
  std::string hardware;
  std::string why_no_gpu;  // if one was looked for
  std::size_t free_bytes = 0;
  std::size_t cache_bytes = 0;  // of a card
  double starting_bytes = 0;    // of the host, for the fields that the run starts from
  int anderson_depth = 0;       // of the acceleration; 0 without it

  std::string name() const { return model != nullptr ? model->name : card ? "cuda:" + std::to_string(*card) : "cpu"; }
  bool is_single() const { return scalar_bytes == sizeof(float); }
  std::string precision_name() const { return is_single() ? "single" : "double"; }
};

Device choose_device(const Options& options, const Problem& problem, const RunPlan& plan, const Ranks& ranks,
                     double starting_bytes, const CardModel* model);

HostShare host_share(const Ranks& ranks);
/// How many runs with these options can each have a GPU, or cores, of their own.
int parallel_devices(const Options& options);

std::unique_ptr<kernels::Backend> make_backend(kernels::Lattice lattice, HaloExchange* halos, const Device& device);

}  // namespace thermolb
