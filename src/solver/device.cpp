#include "solver/device.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cpu/host.hpp"
#include "kernels/cuda/cuda_backend.hpp"
#include "plan/geometry.hpp"
#include "plan/planner.hpp"

namespace thermolb {
namespace {

void open_device(const std::string& wanted, const Ranks& ranks, Device& device) {
  const double number = wanted.starts_with("cuda:") ? to_number(wanted.substr(5)).value_or(-1) : -1;
  const bool numbered = number >= 0 && number < 1000 && number == std::floor(number);
  if (wanted != "auto" && wanted != "cpu" && wanted != "cuda" && !numbered)
    refuse("--device cannot be '{}'. Choose from auto, cpu, cuda or cuda:N.", wanted);
  try {
    if (wanted != "cpu") {
      const int index = numbered ? static_cast<int>(number) : ranks.rank_on_machine() % kernels::cuda::count_cards();
      const auto card = kernels::cuda::open_card(index);
      device.card = index;
      device.hardware = card.name;
      device.free_bytes = card.free_bytes;
      return;
    }
  } catch (const std::runtime_error& error) {
    if (wanted != "auto")
      refuse("--device {} cannot be used: {}. Use --device cpu to run without a GPU.", wanted, error.what());
    device.why_no_gpu = error.what();
  }
  device.hardware = fmt::format("{} ({})", kernels::cpu::processor_name(), name_of(kernels::cpu::instruction_set()));
  device.free_bytes = kernels::cpu::available_memory() / ranks.size_on_machine();
}

void check_memory(const Problem& problem, const RunPlan& plan, const Device& device, const Ranks& ranks) {
  const double nodes = static_cast<double>(plan.node_count()) / ranks.size();
  const double snapshot = nodes * static_cast<int>(kernels::observed::count) * device.scalar_bytes;
  const double means = problem.output.mean_fields_from ? 2 * snapshot / device.scalar_bytes * sizeof(double) : 0;
  const double output = nodes * kernels::values_per_node(plan.physics, device.scalar_bytes) * device.scalar_bytes +
                        snapshot + means;  // with a checkpoint's copy
  const auto require = [&](double needed, std::size_t free_bytes, const std::string& holder) {
    const auto free = static_cast<double>(free_bytes);
    if (needed <= free) return;
    const double shrink = std::sqrt(0.98 * free / (needed * sizeof(float) / device.scalar_bytes));
    const auto fitting = [&](int cells) { return static_cast<int>(cells * shrink) / 16 * 16; };
    const auto smaller =
        fmt::format("at most {} x {} cells", fitting(problem.domain.cells[0]), fitting(problem.domain.cells[1]));
    refuse("{}: {} x {} cells in {} precision need {}; {} has {} free. Use {}, or more {} through mpirun.",
           problem.source.origin(key::cells), problem.domain.cells[0], problem.domain.cells[1], device.precision_name(),
           format_bytes(needed), holder, format_bytes(free),
           device.is_single() ? smaller : "--precision single" + (shrink < 1 ? " and " + smaller : ""),
           device.card ? "GPUs" : "machines");
  };
  require(stepping_bytes(problem, plan, device, ranks) + (device.card ? snapshot + means / 2 : output),
          device.free_bytes, device.card ? device.name() : "this machine");
  if (device.card)
    require(output, kernels::cpu::available_memory() / ranks.size_on_machine(), "the host, which buffers the output,");
}

}  // namespace

double stepping_bytes(const Problem& problem, const RunPlan& plan, const Device& device, const Ranks& ranks) {
  const auto grid = slab_grid(problem, plan, {ranks.rank(), ranks.size()}, device.scalar_bytes);
  const double rim = 2.0 * (grid.columns + grid.rows);
  const double copy = static_cast<double>(grid.size()) * device.scalar_bytes;
  if (plan.is_paper()) return 2 * copy + rim * (sizeof(kernels::paper::WallNode) + sizeof(double));

  using kernels::low_mach::Boundary;
  const double walls =
      rim * ((device.is_single() ? sizeof(Boundary<2, float>) : sizeof(Boundary<2, double>)) + device.scalar_bytes);
  const double nodes_to_mark = problem.has_obstacles() ? 1.0 * grid.columns * grid.rows : 0;
  if (device.card) return 2 * copy + walls + 3 * nodes_to_mark;
  const auto in_place = device.is_single() ? kernels::cpu::low_mach_bytes<float> : kernels::cpu::low_mach_bytes<double>;
  return in_place(grid, device.threads, device.pass) + walls + nodes_to_mark;
}

Device choose_device(const Options& options, const Problem& problem, const RunPlan& plan, const Ranks& ranks) {
  Device device;
  const bool single = options.precision == Precision::automatic ? suits_single_precision(problem, plan)
                                                                : options.precision == Precision::single_precision;
  device.scalar_bytes = single ? sizeof(float) : sizeof(double);
  // On a small grid, threads would mostly wait for each other.
  const int worthwhile = static_cast<int>(std::max<std::int64_t>(1, plan.node_count() / ranks.size() / 4096));
  device.threads = options.threads > 0 ? options.threads
                                       : std::min(kernels::cpu::default_threads(ranks.size_on_machine()), worthwhile);
  ranks.together([&] {
    open_device(lower_case(options.device), ranks, device);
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
