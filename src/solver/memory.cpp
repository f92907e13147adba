#include "solver/memory.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/roots.hpp"
#include "base/text.hpp"
#include "boundary/boundary_lists.hpp"
#include "boundary/facets.hpp"
#include "io/quick_look.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cpu/host.hpp"
#include "solver/earlier_run.hpp"

namespace thermolb {
namespace {

struct Need {
  double on_device, on_host;  // the latter only beside a GPU
};

constexpr double margin = 1.01;             // for pages that are partly used
constexpr double program_bytes = 26 << 20;  // its code and libraries
constexpr double writer_bytes = 22 << 20;   // HDF5's caches, batches and pictures

/// Of each of `depth` places there are two vectors of floats, beside three states.
double anderson_bytes(const RunPlan& plan, int axes, const Device& device, const Ranks& ranks, int depth) {
  const double numbers = static_cast<double>(plan.node_count()) / ranks.size() *
                         kernels::values_per_node(plan.physics, axes, sizeof(double));
  return depth == 0 ? 0 : numbers * (3 * device.scalar_bytes + 2.0 * sizeof(float) * depth);
}

/// Of the box around a surface.
double cells_within(const Surface& surface, const RunPlan& plan, int axis) {
  const auto& along = plan.grid[axis];
  return std::max(1.0, along.index_of(surface.bounds.to[axis]) - along.index_of(surface.bounds.from[axis]));
}
double cells_within(const Surface& surface, const RunPlan& plan) {
  return cells_within(surface, plan, 0) * cells_within(surface, plan, 1) * cells_within(surface, plan, 2);
}
double faces_around(const Surface& surface, const RunPlan& plan) {
  const double cells = cells_within(surface, plan);
  double faces = surface.side() ? cells : 0;
  for (int axis = 0; axis < plan.grid.axes() && !surface.side(); ++axis)
    faces += 2 * cells / cells_within(surface, plan, axis);
  return faces;
}

/// Every rank holds all of it: the lists for good, and the mesh and the matrices until the first step.
struct RadiationBytes {
  double lasting = 0, at_start = 0;
};

RadiationBytes radiation_bytes(const Problem& problem, const RunPlan& plan) {
  if (!problem.has_radiation()) return {};
  double faces = 0;
  for (const auto& surface : problem.surfaces) faces += faces_around(surface, plan);
  // A mask or a mesh may have many sides.
  const auto is_from_file = [](const Surface& solid) {
    return solid.is_obstacle() && !solid.shape()->fingerprint().empty();
  };
  const double pairs = std::pow(std::ranges::any_of(problem.surfaces, is_from_file)
                                    ? std::min<double>(static_cast<double>(plan.node_count()), most_facets)
                                    : std::min<double>(faces, usual_facets(problem.domain.axes)),
                                2);
  constexpr double in_lists = 160, in_mesh = 800, matrices = 5, of_embree = 32 << 20;
  return {of_embree + faces * in_lists + pairs * sizeof(float),
          of_embree + faces * in_mesh + matrices * pairs * sizeof(double)};
}

/// From the boxes around the obstacles, so rather too much than too little.
double boundary_list_bytes(const Problem& problem, const RunPlan& plan, int scalar_bytes) {
  const int axes = problem.domain.axes;
  using namespace kernels::low_mach;
  const double link = sizeof(BoundaryLink) + sizeof(LinkShares) + sizeof(LinkSlots) + sizeof(int) + 3.0 * scalar_bytes;
  const double source = 1.0 * sizeof(SourceNode) + sizeof(int) + scalar_bytes;
  const double conductor = sizeof(ConductingNode) + sizeof(int) +
                           (kernels::values_per_node(plan.physics, axes, sizeof(float)) + 1.0) * scalar_bytes;
  double bytes = problem.flow.varying_source ? source * static_cast<double>(plan.node_count()) : 0;
  for (const auto& surface : problem.surfaces) {
    const double cells = cells_within(surface, plan);
    const double faces = faces_around(surface, plan);
    // The diagonals of a surface at rest share their condition.
    const double diagonal = link + (std::holds_alternative<NoSlip>(surface.flow) ? 0 : sizeof(VelocityInlet));
    if (has_listed_flow(surface)) bytes += faces * (2 * axes - 2) * diagonal;
    if (has_listed_flow(surface) || has_listed_heat(surface)) bytes += faces * (link + sizeof(VelocityInlet));
    if (surface.is_obstacle()) bytes += faces * sizeof(MomentumExchangeNode);
    if (surface.conductor())
      bytes += cells * (conductor + (surface.has_source() ? 1.0 * sizeof(int) + scalar_bytes : 0));
  }
  return bytes;
}

/// The nodes of a window that is `stride` apart and, unless `across` is an axis, as large as the lattice.
double window_nodes(const RunPlan& plan, int stride, int across = -1) {
  return static_cast<double>(
      volume(per_axis([&](int axis) { return axis == across ? 1 : (plan.nodes()[axis] + stride - 1) / stride; })));
}

/// The recorder writes one large file at a time, and the buffers of the series are kept for their next files.
Need need_of(const Problem& problem, const RunPlan& plan, const Device& device, const Ranks& ranks) {
  const int axes = problem.domain.axes;
  const auto& output = problem.output;
  const double nodes = static_cast<double>(plan.node_count()) / ranks.size();
  const double observed = component_count(axes) * device.scalar_bytes;
  const double sums = output.mean_fields ? nodes * kernels::summed_count(axes) * sizeof(double) : 0;
  const double means = output.mean_fields ? 2 * nodes * component_count(axes) * sizeof(double) : 0;
  const double checkpoint =
      nodes * kernels::values_per_node(plan.physics, axes, device.scalar_bytes) * device.scalar_bytes + sums;
  const bool has_snapshots = output.snapshots.interval || output.snapshots.steps;
  double series = has_snapshots ? window_nodes(plan, output.stride) / ranks.size() * observed : 0;
  for (const auto& slice : output.slices) series += 2 * window_nodes(plan, slice.stride, slice.axis) * observed;

  const int look_stride = quick_look_stride(plan.nodes(), axes);
  double look = 0;
  for (const auto& [across, up] : panel_axes(axes))
    look += (axes - 1) * window_nodes(plan, look_stride, 3 - across - up) *
            (observed + (component_count(axes) + 2) * sizeof(double));
  const double last_fields = (has_snapshots && output.stride == 1 ? 0 : nodes * observed) + look;

  const double anderson = anderson_bytes(plan, axes, device, ranks, device.anderson_depth);
  const double writing =
      writer_bytes + series + std::max({checkpoint + (device.card ? 0 : anderson), means, last_fields});
  const double stepping = stepping_bytes(problem, plan, device, ranks);
  const double solids = problem.has_obstacles() ? nodes : 0;
  const double rays = radiation_bytes(problem, plan).at_start;
  if (!device.card)
    return {
        program_bytes + margin * std::max(rays, stepping + solids + std::max(device.starting_bytes, sums + writing)),
        0};
  return {stepping + (axes == 2 ? nodes * observed : 0) + sums + anderson,  // a volume is packed into the spare state
          program_bytes + margin * (2 * solids + std::max({device.starting_bytes, writing, rays}))};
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
    using kernels::low_mach::Walls;
    return device.is_single() ? sizeof(Walls<Axes, float>) : sizeof(Walls<Axes, double>);
  });
  const double walls = beside_walls * (boundary_bytes + device.scalar_bytes) +
                       boundary_list_bytes(problem, plan, device.scalar_bytes) / ranks.size() +
                       radiation_bytes(problem, plan).lasting;
  const double totals = 1.0 * grid.rows() * sizeof(kernels::Totals<>);
  const double nodes_to_mark = problem.has_obstacles() ? nodes : 0;
  if (device.card) return 2 * copy + walls + totals + 3 * nodes_to_mark;
  const auto in_place = device.is_single() ? kernels::cpu::low_mach_bytes<float> : kernels::cpu::low_mach_bytes<double>;
  const auto pass = needs_boundary_lists(problem) ? kernels::Pass{1} : device.pass;
  return in_place(grid, device.threads, pass) + walls + totals + nodes_to_mark;
}

double earlier_run_bytes(const Problem& problem, const Ranks& ranks) {
  if (!problem.initial.from) return 0;
  const auto index = earlier_fields(problem, *problem.initial.from);
  const auto points = static_cast<double>(volume(per_axis([&](int axis) { return index.along[axis].size(); })));
  // The fields in double precision, and one vector as it is read.
  return points / (index.axes == problem.domain.axes ? ranks.size() : 1) * (component_count(index.axes) + 3) *
         sizeof(double);
}

double peak_bytes(const Problem& problem, const RunPlan& plan, const Device& device, const Ranks& ranks) {
  return need_of(problem, plan, device, ranks).on_device;
}

double host_bytes(const Problem& problem, const RunPlan& plan, const Device& device, const Ranks& ranks) {
  return need_of(problem, plan, device, ranks).on_host;
}

int affordable_anderson_depth(const Problem& problem, const RunPlan& plan, const Device& device, const Ranks& ranks) {
  const double left = static_cast<double>(device.free_bytes) - peak_bytes(problem, plan, device, ranks);
  const auto bytes = [&](int depth) { return anderson_bytes(plan, problem.domain.axes, device, ranks, depth); };
  int depth = kernels::AndersonHistory::deepest;
  while (depth > 2 && bytes(depth) > std::min(2e9, left / 2)) --depth;
  return std::ranges::min(ranks.gather<int>({bytes(depth) < 0.9 * left ? depth : 0}));
}

void check_memory(const Problem& problem, const RunPlan& plan, const Device& device, const Ranks& ranks) {
  const auto& domain = problem.domain;
  const auto on_device = static_cast<double>(device.free_bytes);
  const double on_host = device.model != nullptr ? HUGE_VAL : static_cast<double>(host_share(ranks).bytes);
  const auto need = need_of(problem, plan, device, ranks);
  if (need.on_device <= on_device && need.on_host <= on_host) return;

  auto single = device;
  single.scalar_bytes = sizeof(float);
  single.starting_bytes = 0;
  auto smaller = plan;
  const auto excess = [&](double share) {
    Index cells{1, 1, 1};
    for (int axis = 0; axis < domain.axes; ++axis) {
      const int fewest = fewest_slab_layers * (axis + 1 == domain.axes ? ranks.size() : 1);
      cells[axis] = std::max(static_cast<int>(share * domain.cells[axis]), std::min(fewest, domain.cells[axis]));
    }
    smaller.place_on(RectilinearGrid::of_cubes(domain.axes, cells, domain.extent, domain.periodic));
    const auto less = need_of(problem, smaller, single, ranks);
    return std::max(less.on_device / on_device, less.on_host / on_host) - 0.99;  // what is free changes a little
  };
  std::string way_out = device.is_single() ? "" : "--precision single";
  if (excess(1) > 0) {
    excess(bisect(excess, 0, 1) * (1 - 1e-12));
    const auto cells = per_axis([&](int axis) { return smaller.grid[axis].cells(); });
    way_out += fmt::format("{}at most {} cells", way_out.empty() ? "" : " and ", domain.text_of(cells));
    if (domain.grading) way_out += fmt::format(" ({})", domain.grid_as_keys(cells));
  }
  if (device.starting_bytes > 0 && excess(1) <= 0 && device.is_single())
    way_out = fmt::format("a smaller file in {}", key::initial_from);
  const bool host_lacks = need.on_device <= on_device;
  const char* const machines = device.card && !host_lacks ? "GPUs" : "machines";
  const bool has_share = host_share(ranks).runs > 1;
  refuse("{}: {} cells in {} precision need {}; {} has {} free{}. Use {}, or {}.",
         problem.provenance.origin(key::cells), domain.text_of(domain.cells), device.precision_name(),
         format_bytes(host_lacks ? need.on_host : need.on_device),
         host_lacks    ? "the host, which buffers the output,"
         : device.card ? device.name()
                       : "this machine",
         format_bytes(host_lacks ? on_host : on_device), has_share ? " for this job" : "", way_out,
         has_share ? "fewer --jobs" : fmt::format("more {} through mpirun", machines));
}

}  // namespace thermolb
