#include "solver/setup.hpp"

#include "analysis/exact.hpp"
#include "base/errors.hpp"
#include "plan/planner.hpp"
#include "solver/earlier_run.hpp"

namespace thermolb {

Setup prepare(Problem problem, const Options& options, const Ranks& ranks, const std::optional<Choices>& choices) {
  auto plan = choices ? resumed_plan(problem, *choices) : make_plan(problem);
  ExactSolution::of(problem, plan);
  if (!choices && problem.initial.from) ranks.together([&] { earlier_fields(problem, *problem.initial.from); });
  auto device = choose_device(options, problem, plan, ranks);
  return {std::move(problem), std::move(plan), std::move(device)};
}

Geometry checked_geometry(const Setup& setup, const Ranks& ranks) {
  const auto& problem = setup.problem;
  Geometry geometry;
  ranks.together([&] {
    geometry = build_geometry(problem, setup.plan,
                              slab_grid(problem, setup.plan, {ranks.rank(), ranks.size()}, setup.device.scalar_bytes,
                                        setup.device.card.has_value()));
  });
  const auto& counts = geometry.node_counts = ranks.sum(geometry.node_counts);
  if (counts.back() == 0)
    refuse("{}: the obstacles leave no fluid. Check their positions and 'invert'.",
           problem.source.origin(key::obstacles));
  for (std::size_t i = 0; i < problem.surfaces.size(); ++i) {
    const auto& surface = problem.surfaces[i];
    if (counts[i] > 0 || (surface.side && &surface == &problem.wall(*surface.side))) continue;
    refuse(
        "{}: {} touches no node: it is smaller than a cell, hidden, or outside the domain, which reaches [{}]. "
        "Move it, or use more cells.",
        problem.source.origin(surface.key), surface.key, problem.domain.text_of(problem.domain.extent, ", "));
  }
  return geometry;
}

}  // namespace thermolb
