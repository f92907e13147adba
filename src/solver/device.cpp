#include "solver/device.hpp"

#include <algorithm>
#include <climits>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cpu/host.hpp"
#include "kernels/cuda/cuda_backend.hpp"
#include "plan/planner.hpp"
#include "solver/memory.hpp"

namespace thermolb {
namespace {

/// Runs that share a GPU may start at the same moment, so what is free then says too little. A tenth is left to the
/// driver and the display.
std::size_t share_of(const kernels::cuda::Card& card, int runs) {
  return runs == 1 ? card.free_bytes : std::min(card.free_bytes, card.total_bytes / 10 * 9 / runs);
}

void open_device(const std::string& wanted, const Ranks& ranks, Device& device) {
  const double number = wanted.starts_with("cuda:") ? to_number(wanted.substr(5)).value_or(-1) : -1;
  const bool numbered = number >= 0 && number < 1000 && number == std::floor(number);
  if (wanted != "auto" && wanted != "cpu" && wanted != "cuda" && !numbered)
    refuse("--device cannot be '{}'. Choose from auto, cpu, cuda or cuda:N.", wanted);
  try {
    if (wanted != "cpu") {
      const int cards = numbered ? 1 : kernels::cuda::count_cards();
      const int turn = ranks.rank_on_machine() % cards;
      const int index = numbered ? static_cast<int>(number) : turn;
      const auto card = kernels::cuda::open_card(index);
      device.card = index;
      device.hardware = card.name;
      device.free_bytes = share_of(card, std::max(1, (host_share(ranks).runs - turn + cards - 1) / cards));
      device.cache_bytes = card.cache_bytes;
      return;
    }
  } catch (const std::runtime_error& error) {
    if (wanted != "auto")
      refuse("--device {} cannot be used: {}. Use --device cpu to run without a GPU.", wanted, error.what());
    device.why_no_gpu = error.what();
  }
  device.hardware = fmt::format("{} ({})", kernels::cpu::processor_name(), name_of(kernels::cpu::instruction_set()));
  device.free_bytes = host_share(ranks).bytes;
}

void stand_in(const CardModel& model, Device& device) {
  device.card = 0;
  device.model = &model;
  device.hardware = "by its data sheet";
  device.free_bytes = static_cast<std::size_t>(model.usable_bytes());
}

}  // namespace

HostShare host_share(const Ranks& ranks) {
  if (const auto allotted = ranks.allotted_share()) return *allotted;
  return {kernels::cpu::default_threads(ranks.size_on_machine()),
          kernels::cpu::available_memory() / ranks.size_on_machine()};
}

int parallel_devices(const Options& options) {
  const auto wanted = lower_case(options.device);
  if (wanted.starts_with("cuda:")) return 1;
  try {
    if (wanted != "cpu") return kernels::cuda::count_cards();
  } catch (const std::runtime_error&) {
    if (wanted != "auto") return 1;  // the first run will explain
  }
  return std::max(1, host_share(alone()).threads / std::max(1, options.threads));
}

Device choose_device(const Options& options, const Problem& problem, const RunPlan& plan, const Ranks& ranks,
                     double starting_bytes, const CardModel* model) {
  Device device;
  device.starting_bytes = starting_bytes;
  const bool single = options.precision == Precision::automatic ? suits_single_precision(problem, plan)
                                                                : options.precision == Precision::single_precision;
  device.scalar_bytes = single ? sizeof(float) : sizeof(double);
  // On a small grid, threads would mostly wait for each other.
  const int worthwhile =
      static_cast<int>(std::clamp<std::int64_t>(plan.node_count() / ranks.size() / 4096, 1, INT_MAX));
  device.threads = options.threads > 0 ? options.threads : std::min(host_share(ranks).threads, worthwhile);
  ranks.together([&] {
    if (model != nullptr) {
      stand_in(*model, device);
    } else {
      open_device(lower_case(options.device), ranks, device);
    }
    check_memory(problem, plan, device, ranks);
  });
  const double with_gpu = ranks.sum({device.card ? 1.0 : 0.0})[0];
  if (with_gpu != 0 && with_gpu != ranks.size())
    refuse("only {} of the {} ranks found a GPU. Use --device cuda to see why, or --device cpu.", with_gpu,
           ranks.size());
  return device;
}

std::unique_ptr<kernels::Backend> make_backend(kernels::Lattice lattice, HaloExchange* halos, const Device& device) {
  using namespace kernels::cuda;
  if (device.card) {
    const auto paper = device.is_single() ? make_paper_backend<float> : make_paper_backend<double>;
    const auto low_mach = device.is_single() ? make_low_mach_backend<float> : make_low_mach_backend<double>;
    const auto make = lattice.physics.scheme == kernels::SchemeKind::paper ? paper : low_mach;
    return make(std::move(lattice), halos, *device.card);
  }
  const auto make = device.is_single() ? kernels::cpu::make_backend<float> : kernels::cpu::make_backend<double>;
  return make(std::move(lattice), halos, {.threads = device.threads});
}

}  // namespace thermolb
