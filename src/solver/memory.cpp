#include "solver/memory.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/roots.hpp"
#include "base/text.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cpu/host.hpp"
#include "plan/geometry.hpp"

namespace thermolb {
namespace {

struct Need {
  double on_device, on_host;  // the latter only beside a GPU
};

Need need_of(const Problem& problem, const RunPlan& plan, const Device& device, const Ranks& ranks) {
  const int axes = problem.domain.axes;
  const double nodes = static_cast<double>(plan.node_count()) / ranks.size();
  const double snapshot = nodes * component_count(axes) * device.scalar_bytes;
  const double sums = problem.output.mean_fields_from ? nodes * component_count(axes) * sizeof(double) : 0;
  const double checkpoint =
      nodes * kernels::values_per_node(plan.physics, axes, device.scalar_bytes) * device.scalar_bytes;
  const double output = checkpoint + snapshot + 2 * sums;
  const double stepping = stepping_bytes(problem, plan, device, ranks);
  if (!device.card) return {stepping + output, 0};
  return {stepping + (axes == 2 ? snapshot : 0) + sums, output};  // a volume is packed into the spare state
}

}  // namespace

double stepping_bytes(const Problem& problem, const RunPlan& plan, const Device& device, const Ranks& ranks) {
  const auto grid =
      slab_grid(problem, plan, {ranks.rank(), ranks.size()}, device.scalar_bytes, device.card.has_value());
  const auto nodes = static_cast<double>(volume(grid.nodes));
  double beside_walls = 0;
  for (int axis = 0; axis < grid.axes; ++axis) beside_walls += grid.periodic[axis] ? 0 : 2 * nodes / grid.nodes[axis];
  const double copy = static_cast<double>(grid.size()) * device.scalar_bytes;
  if (plan.is_paper()) return 2 * copy + beside_walls * (sizeof(kernels::paper::WallNode) + sizeof(double));

  const int boundary_bytes = with_axes(grid.axes, [&]<int Axes>() -> int {
    using kernels::low_mach::Boundary;
    return device.is_single() ? sizeof(Boundary<Axes, float>) : sizeof(Boundary<Axes, double>);
  });
  const double walls = beside_walls * (boundary_bytes + device.scalar_bytes);
  const double totals = 1.0 * grid.rows() * sizeof(kernels::Totals<>);
  const double nodes_to_mark = problem.has_obstacles() ? nodes : 0;
  if (device.card) return 2 * copy + walls + totals + 3 * nodes_to_mark;
  const auto in_place = device.is_single() ? kernels::cpu::low_mach_bytes<float> : kernels::cpu::low_mach_bytes<double>;
  return in_place(grid, device.threads, device.pass) + walls + totals + nodes_to_mark;
}

void check_memory(const Problem& problem, const RunPlan& plan, const Device& device, const Ranks& ranks) {
  const auto& domain = problem.domain;
  const auto on_device = static_cast<double>(device.free_bytes);
  const double on_host = static_cast<double>(kernels::cpu::available_memory()) / ranks.size_on_machine();
  const auto need = need_of(problem, plan, device, ranks);
  if (need.on_device <= on_device && need.on_host <= on_host) return;

  auto single = device;
  single.scalar_bytes = sizeof(float);
  auto smaller = plan;
  const auto excess = [&](double share) {
    for (int axis = 0; axis < domain.axes; ++axis) {
      const int fewest = fewest_slab_layers * (axis + 1 == domain.axes ? ranks.size() : 1);
      smaller.nodes[axis] = std::max(static_cast<int>(share * domain.cells[axis]), std::min(fewest, plan.nodes[axis]));
    }
    const auto less = need_of(problem, smaller, single, ranks);
    return std::max(less.on_device / on_device, less.on_host / on_host) - 0.99;  // what is free changes a little
  };
  std::string way_out = device.is_single() ? "" : "--precision single";
  if (excess(1) > 0) {
    excess(bisect(excess, 0, 1) * (1 - 1e-12));
    way_out += fmt::format("{}at most {} cells", way_out.empty() ? "" : " and ", domain.text_of(smaller.nodes));
  }
  const bool host_lacks = need.on_device <= on_device;
  refuse("{}: {} cells in {} precision need {}; {} has {} free. Use {}, or more {} through mpirun.",
         problem.source.origin(key::cells), domain.text_of(domain.cells), device.precision_name(),
         format_bytes(host_lacks ? need.on_host : need.on_device),
         host_lacks    ? "the host, which buffers the output,"
         : device.card ? device.name()
                       : "this machine",
         format_bytes(host_lacks ? on_host : on_device), way_out, device.card && !host_lacks ? "GPUs" : "machines");
}

}  // namespace thermolb
