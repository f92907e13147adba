#include "run/estimate.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "boundary/boundary_lists.hpp"
#include "plan/correlations.hpp"

namespace thermolb {
namespace {

constexpr double timing_seconds = 0.1;

/// The fluid at rest, between plain walls, with at most `side` cells along each axis.
Solver trial_solver(Setup setup, int side) {
  auto& [problem, goal, plan, device] = setup;
  const bool has_lists = needs_boundary_lists(problem);
  std::erase_if(problem.surfaces, [](const Surface& surface) { return !surface.is_whole_wall(); });
  for (auto& wall : problem.surfaces) {
    wall.flow = NoSlip{};
    wall.thermal = Adiabatic{};
  }
  problem.flow.varying_source.reset();
  problem.output.probes.clear();
  const auto cells = per_axis([&](int axis) { return std::min(setup.problem.domain.cells[axis], side); });
  const bool is_graded = plan.physics.has_graded_cells;
  plan.place_on(RectilinearGrid::of_cubes(problem.domain.axes, cells, problem.domain.extent, problem.domain.periodic));
  plan.physics.has_graded_cells = is_graded;  // it is the kernel that is timed
  if (device.card && device.pass.band_layers == 0)
    device.pass = {kernels::Pass::deepest, side / 16 + 8};  // timing them all is slow
  if (has_lists) device.pass.depth = 1;
  Solver solver(std::move(setup), alone());
  for (int row = 0; row < solver.grid().rows(); ++row) solver.load_row(row, {});
  solver.finish_loading(0);
  return solver;
}

/// Node updates in a second, on grids that grow until one is large enough to tell.
double measured_rate(const Setup& setup) {
  const bool is_plane = setup.problem.domain.axes == 2;
  const int largest = (is_plane ? 512 : 96) * (setup.device.card ? (is_plane ? 4 : 2) : 1);
  double rate = 0;
  for (int side = is_plane ? 32 : 12;; side *= 2) {
    auto solver = trial_solver(setup, side);
    const auto nodes = static_cast<double>(solver.plan().node_count());
    const bool is_last = side >= largest || side >= std::ranges::max(setup.plan.nodes()) ||
                         (rate > 0 && 100 * nodes > rate * timing_seconds);
    solver.advance(1);
    solver.wait();
    const Stopwatch watch;
    do {
      solver.advance(16);
      solver.wait();
    } while (is_last && watch.seconds() < timing_seconds);
    rate = nodes * static_cast<double>(solver.step() - 1) / watch.seconds();
    if (is_last) return rate;
  }
}

/// In t*.
double settling_time(const Setup& setup, bool spins_up) {
  const auto& plan = setup.plan;
  if (!setup.problem.flow.buoyant) return fit::diffusion_times_to_settle * plan.scales.diffusion_time;
  const double from_rest = std::sqrt(plan.scales.span / plan.scales.length) *
                           fit::settling_time(plan.scales.driving_rayleigh, setup.problem.fluid.prandtl());
  return spins_up ? fit::settling_share_after_sequencing * from_rest : from_rest;
}

}  // namespace

std::string describe_time(const Setup& setup, const RunRequest& request, bool spins_up, const Ranks& ranks) {
  const auto& plan = setup.plan;
  double rate = 0;
  ranks.together([&] { rate = measured_rate(setup); });
  rate = ranks.sum({rate})[0];
  const double last = request.steps ? static_cast<double>(*request.steps) * plan.time_per_step() : plan.scales.end_time;
  const bool may_settle = !request.steps && setup.problem.run.steady_tolerance > 0 && plan.scales.warming == 0 &&
                          !setup.problem.time_dependence.varies;
  const double end = may_settle ? std::min(last, settling_time(setup, spins_up)) : last;
  const double seconds = end / plan.time_per_step() * static_cast<double>(plan.node_count()) / rate;
  return fmt::format("  time       about {} {} t* = {:.3g}, at {:.3g} MLUPS in a short timing\n",
                     format_duration(seconds), end < last ? "if it settles by" : "to", end, rate / 1e6);
}

}  // namespace thermolb
