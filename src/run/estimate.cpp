#include "run/estimate.hpp"

#include <fmt/core.h>

#include <numbers>

#include "analysis/steady.hpp"
#include "base/text.hpp"
#include "plan/correlations.hpp"

namespace thermolb {
namespace {

constexpr double round_seconds = 0.01, spreading_seconds = 0.1;
constexpr double telling_seconds = 0.008;  // a slab whose step takes so long is large enough to tell

/// In updates of a plain node, roughly. It only has to make up for what the timed slabs have too much or too little of.
double work_of(const Workload& workload, const Setup& setup, int slabs) {
  constexpr int link = 15, cell = 15;
  // A thread also collides and copies a layer on either side of its band.
  const int layers = setup.plan.nodes()[setup.problem.domain.axes - 1];
  const double rims = setup.device.card || setup.plan.is_paper() ? 0 : 2.0 * setup.device.threads * slabs / layers;
  return (1 + rims) * static_cast<double>(workload.plain_cells) +
         static_cast<double>(link * workload.links + cell * workload.listed_cells);
}

struct Timing {
  double work, seconds;  // of one step
};

/// The slab starts at rest, and its ends are joined.
Timing time_slab(const Setup& setup, Slab slab) {
  const auto& [problem, goal, plan, device] = setup;
  const auto grid = slab_grid(problem, plan, slab, device.scalar_bytes, device.card.has_value());
  auto geometry = geometry_to_time(problem, plan, grid);
  const double work = work_of(geometry.workload, setup, slab.count);
  const auto backend = make_backend(std::move(geometry.lattice), nullptr, device);
  auto pass = device.pass;
  if (device.card && pass.band_layers == 0)  // timing them all is slow
    pass = {pass.depth > 0 ? pass.depth : kernels::Pass::deepest, std::min(grid.layers() / 16 + 8, 128)};
  backend->use(pass = backend->choose_pass(pass));
  for (int row = 0; row < grid.rows(); ++row) backend->load_row(row, {});
  backend->finish_loading(0);
  const auto seconds_for = [&](int steps) {
    const Stopwatch watch;
    backend->advance(steps);
    backend->wait();
    return watch.seconds();
  };
  int steps = pass.depth;
  seconds_for(steps);  // it loads the kernels and fills the caches
  double least = seconds_for(steps);
  while (least < round_seconds) least = seconds_for(steps *= 4);
  // The system may be slow to spread new threads over its cores, so the fastest round counts.
  for (const Stopwatch watch; !device.card && device.threads > 1 && watch.seconds() < spreading_seconds;)
    least = std::min(least, seconds_for(steps));
  return {work, least / steps};
}

/// Work in a second, on slabs that grow until they are large enough to tell, or as large as a rank's.
double measured_rate(const Setup& setup, int ranks) {
  const int layers = setup.plan.nodes()[setup.problem.domain.axes - 1];
  const auto nodes = static_cast<double>(setup.plan.node_count());
  const int most_slabs =
      std::max(ranks, layers / (fewest_slab_layers * (setup.device.card ? 1 : setup.device.threads)));
  for (int slabs = std::clamp(static_cast<int>(nodes / 2e5), ranks, most_slabs);;) {
    const auto middle = time_slab(setup, {slabs / 2, slabs});
    if (slabs > ranks && middle.seconds < telling_seconds) {
      slabs = std::max(ranks, std::min(slabs / 2, static_cast<int>(slabs * middle.seconds / telling_seconds)));
      continue;
    }
    if (slabs < 3 || !setup.problem.has_obstacles()) return middle.work / middle.seconds;
    const auto outer = time_slab(setup, {slabs / 6, slabs});
    return (middle.work + outer.work) / (middle.seconds + outer.seconds);
  }
}

/// Node updates in a second, and how they were found.
std::pair<double, std::string> rate_of(Setup setup, const Outline& outline, const Ranks& ranks) {
  const bool has_lists = ranks.max(outline.workload.has_lists ? 1 : 0) > 0;
  if (has_lists) setup.device.pass.depth = 1;
  const auto& [problem, goal, plan, device] = setup;
  if (device.model != nullptr) {
    const int wanted = device.pass.depth > 0 ? device.pass.depth : kernels::Pass::deepest;
    const auto [rate, bound] =
        modelled_rate(*device.model, plan.physics, problem.domain.axes, device.is_single(), wanted);
    return {rate * ranks.size(), fmt::format("at best, by a model and not a timing: {} is the bound{}{}", bound,
                                             has_lists ? ", and the lists of its surfaces are left out" : "",
                                             ranks.size() > 1 ? "; the exchange between cards is not counted" : "")};
  }
  double rate = 0;
  ranks.together([&] { rate = measured_rate(setup, ranks.size()); });
  const double slowest = ranks.max(work_of(outline.workload, setup, ranks.size()) / rate);
  return {static_cast<double>(plan.node_count()) / slowest, "in a short timing"};
}

/// In t*.
double settling_time(const Setup& setup, bool spins_up) {
  const auto& plan = setup.plan;
  if (!setup.problem.flow.buoyant) {
    // The slowest mode between two plates, or the slower one that an adiabatic wall leaves, falls to the tolerance.
    const bool warms = setup.problem.is_heated() || plan.choices.viscous_heating;
    const double decay_time = std::max(plan.scales.diffusion_time / std::pow(std::numbers::pi, 2),
                                       warms ? thermal_time(setup.problem, plan) : 0);
    return decay_time * std::max(1.0, -std::log(setup.problem.run.steady_tolerance));
  }
  const double from_rest = std::sqrt(plan.scales.span / plan.scales.length) *
                           fit::settling_time(plan.scales.driving_rayleigh, setup.problem.fluid.prandtl());
  return spins_up ? fit::settling_share_after_sequencing * from_rest : from_rest;
}

/// In t*.
struct Times {
  double now, settled, last;
  bool may_settle;
};

Times times_of(const Preview& preview, const RunRequest& request) {
  const auto& [setup, stages, outline, checkpoint] = preview;
  const auto& plan = setup.plan;
  const bool may_settle =
      !request.steps && setup.problem.run.steady_tolerance > 0 && can_settle(setup.problem, plan.scales);
  const bool is_spun_up = checkpoint ? checkpoint->spin_up.node_updates > 0 : !stages.empty();
  return {static_cast<double>(checkpoint ? checkpoint->step : 0) * plan.time_per_step(),
          may_settle && !setup.problem.time_dependence.varies ? settling_time(setup, is_spun_up) : HUGE_VAL,
          request.steps ? static_cast<double>(*request.steps) * plan.time_per_step() : plan.scales.end_time,
          may_settle};
}

double seconds_for(double time_star, const RunPlan& plan, double rate) {
  return std::max(time_star, 0.0) / plan.time_per_step() * static_cast<double>(plan.node_count()) / rate;
}

}  // namespace

Preview preview_run(const Settings& given, const RunRequest& request, const Context& context) {
  const auto& ranks = context.ranks;
  const auto settings = settings_of_run(given, request, ranks);
  auto problem = read_problem(settings, ranks);
  auto checkpoint = request.existing == Existing::resume
                        ? find_checkpoint(request.output, problem, ranks, context.progress)
                        : std::nullopt;
  auto setup = prepare_from(checkpoint, std::move(problem), request, ranks);
  auto stages = checkpoint ? std::vector<Stage>{} : plan_spin_up(settings, setup, request, ranks);
  auto outline = checked_outline(setup, ranks);  // it adds to the final plan's warnings
  return {std::move(setup), std::move(stages), std::move(outline), std::move(checkpoint)};
}

std::string describe_time(const Preview& preview, const RunRequest& request, const Ranks& ranks) {
  const auto [rate, how] = rate_of(preview.setup, preview.outline, ranks);
  const auto [now, settled, last, may_settle] = times_of(preview, request);
  const auto to_last = format_duration(seconds_for(last - now, preview.setup.plan, rate));
  auto text = fmt::format("{} to t* = {:.3g}", to_last, last);
  if (now < settled && settled < last) {
    text = fmt::format("{} if it settles by t* = {:.3g}{}",
                       format_duration(seconds_for(settled - now, preview.setup.plan, rate)), settled,
                       preview.setup.problem.run.end_time ? ", and " + text : "");
  } else if (may_settle) {
    text += ", unless it settles sooner";
  }
  return fmt::format("  time       about {}, at {:.{}f} MLUPS {}\n", text, rate / 1e6, rate < 1e7 ? 1 : 0, how);
}

double expected_seconds(const Preview& preview, const RunRequest& request, const Ranks& ranks) {
  const auto [now, settled, last, may_settle] = times_of(preview, request);
  // A run that is overdue gets a tenth more.
  const double end = std::min(std::max(settled, 1.1 * now), last);
  return seconds_for(end - now, preview.setup.plan, rate_of(preview.setup, preview.outline, ranks).first);
}

}  // namespace thermolb
