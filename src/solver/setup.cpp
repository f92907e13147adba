#include "solver/setup.hpp"

#include "base/errors.hpp"
#include "plan/planner.hpp"
#include "plan/round_off.hpp"
#include "shapes/mesh_shape.hpp"
#include "solver/earlier_run.hpp"
#include "solver/memory.hpp"
#include "solver/output_scaling.hpp"

namespace thermolb {
namespace {

kernels::SlabLayout own_slab(const Setup& setup, const Ranks& ranks) {
  return slab_grid(setup.problem, setup.plan, {ranks.rank(), ranks.size()}, setup.device.scalar_bytes,
                   setup.device.card.has_value());
}

void check_outline(const Outline& outline, Setup& setup) {
  const auto& problem = setup.problem;
  auto& warnings = setup.plan.warnings;
  if (outline.fluid_volume == 0)
    refuse("{}: the obstacles leave no fluid. Check their positions and 'invert'.",
           problem.provenance.origin(key::obstacles));
  for (std::size_t i = 0; i < problem.surfaces.size(); ++i) {
    const auto& surface = problem.surfaces[i];
    const auto& footprint = outline.footprints[i];
    if (footprint.widened > 0) {
      const auto text =
          fmt::format("{}: {} is thinner than a cell in {} of its {} cells, and fills them.",
                      problem.provenance.origin(surface.key), surface.key, footprint.widened, footprint.nodes);
      warnings.push_back(
          surface.conductor() && 5 * footprint.widened > footprint.nodes
              ? doubt(Warning::Kind::thin_obstacle,
                      text + " So it conducts too well along itself, and too poorly across. Use more cells.")
              : Warning{Warning::Kind::thin_obstacle, text + " Use more cells."});
    }
    if (problem.provenance.origins.contains(surface.key + ".inner_emissivity") && !outline.is_wetted[i]) {
      warnings.push_back(
          {Warning::Kind::input,
           fmt::format("{}: obstacles cover {}, so its inner_emissivity does nothing. Give them an emissivity.",
                       problem.provenance.origin(surface.key + ".inner_emissivity"), surface.key)});
    }
    if (footprint.nodes > 0 || surface.is_whole_wall()) continue;
    refuse(
        "{}: {} touches no node: it is smaller than a cell, hidden, or outside the domain, which reaches [{}]. "
        "{}",
        problem.provenance.origin(surface.key), surface.key, problem.domain.text_of(problem.domain.extent, ", "),
        dynamic_cast<const MeshShape*>(surface.shape()) != nullptr
            ? fmt::format("The mesh reaches from [{}] to [{}]: set its scale and its offset.",
                          problem.domain.text_of(surface.shape()->drawn().from, ", "),
                          problem.domain.text_of(surface.shape()->drawn().to, ", "))
            : "Move it, or use more cells.");
  }

  if (OutputScaling(problem, setup.plan, outline.sealed_parts).share() !=
      OutputScaling(problem, setup.plan, 1).share()) {
    warnings.push_back(
        {Warning::Kind::sealed_parts, fmt::format("the fluid is in {} sealed parts, each with a pressure of its own. "
                                                  "Within each, the pressure is written as it "
                                                  "is run, and varies {:.3g} times too much.",
                                                  outline.sealed_parts, 1 / setup.plan.real_pressure_share())});
  }
}

}  // namespace

Setup prepare(Problem problem, Goal goal, const Options& options, const Ranks& ranks,
              const std::optional<Choices>& choices, const CardModel* card) {
  auto plan = choices ? resumed_plan(problem, *choices) : make_plan(problem, goal);

  double starting_bytes = 0;
  if (!choices) ranks.together([&] { starting_bytes = earlier_run_bytes(problem, ranks); });
  auto device = choose_device(options, problem, plan, ranks, starting_bytes, card);
  if (!choices && problem.initial.from && !problem.is_heated()) {
    ranks.together([&] { plan.choices.unheated_at = starts_unheated(problem) ? problem.initial.temperatures.low : 0; });
  }
  const double finest = round_off(problem, plan, device.is_single()).finest_tolerance;
  if (const double wanted = problem.run.steady_tolerance; device.is_single() && wanted > 0 && wanted < finest) {
    plan.warnings.push_back(
        {Warning::Kind::precision,
         fmt::format("single precision can show a steady state here only to {:.1e}, so that stands in for {}. Use "
                     "--precision double.",
                     finest, key::steady_tolerance)});
  }
  return {std::move(problem), goal, std::move(plan), std::move(device)};
}

Geometry checked_geometry(Setup& setup, const Ranks& ranks) {
  auto geometry = build_geometry(setup.problem, setup.plan, own_slab(setup, ranks), ranks);
  check_outline(geometry, setup);
  return geometry;
}

Outline checked_outline(Setup& setup, const Ranks& ranks) {
  auto outline = survey_geometry(setup.problem, setup.plan, own_slab(setup, ranks), ranks);
  check_outline(outline, setup);
  return outline;
}

}  // namespace thermolb
