#include "solver/solver.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "case/drawn_sizes.hpp"
#include "plan/cell_sizes.hpp"
#include "plan/radiation.hpp"

namespace thermolb {

Solver::Solver(Setup setup, const Ranks& ranks) : Solver(setup, checked_geometry(setup, ranks), ranks) {}

Solver::Solver(Setup& setup, Geometry geometry, const Ranks& ranks)
    : setup_(std::move(setup)),
      ranks_(ranks),
      scaling_(problem(), plan(), geometry.sealed_parts),

      halos_(ranks.halo_exchange(problem().domain.periodic[problem().domain.axes - 1])) {
  grid_ = geometry.lattice.grid;
  fluid_volume_ = geometry.fluid_volume;
  slots_ = std::move(geometry.slots);
  radiation_ = std::move(geometry.radiation);
  solid_ = geometry.lattice.solid;
  range_weights_ = std::move(geometry.range_weights);

  auto& pass = setup_.device.pass;
  ranks.together([&] {
    backend_ = make_backend(std::move(geometry.lattice), halos_.get(), setup_.device);
    pass = backend_->choose_pass(pass);
  });
  pass.depth = std::ranges::min(ranks.gather<int>({pass.depth}));
  ranks.together([&] { backend_->use(pass); });
}

double Solver::heated_area(int obstacle) {
  const auto [known, is_new] = heated_areas_.try_emplace(obstacle);
  if (is_new) {
    const double drawn =
        thermolb::heated_area(problem(), obstacle) * std::pow(plan().metres_per_case_unit(), problem().domain.axes - 1);
    known->second = drawn > 0 ? drawn : range_weight(obstacle) * plan().units.area;
  }
  return known->second;
}

void Solver::finish_loading(std::int64_t step) {
  backend_->finish_loading(step);
  step_ = last_good_step_ = step;
  means_.step = -1;
}

std::vector<double> Solver::radiation() {
  if (radiation_.is_empty()) return {};
  const auto listed = backend_->radiation();
  std::vector<double> fluxes(listed.size());
  std::ranges::transform(radiation_.places, fluxes.begin(), [&](int place) { return listed[place]; });
  return fluxes;
}

void Solver::load_radiation(std::span<const double> fluxes) {
  if (fluxes.size() != radiation_.places.size())
    fail("the stored radiation is of {} faces, but this case has {}", fluxes.size(), radiation_.places.size());
  std::vector<double> listed(fluxes.size());
  for (std::size_t i = 0; i < fluxes.size(); ++i) listed[radiation_.places[i]] = fluxes[i];
  if (!listed.empty()) backend_->load_radiation(listed);
}

void Solver::exchange_radiation() {
  if (!radiation_.is_empty()) backend_->exchange_radiation();
}

void Solver::advance(std::int64_t steps) {
  if (const int interval = exchange_interval(problem()); interval > 0) {
    for (auto due = interval - step_ % interval; due <= steps; due = interval) {
      backend_->advance(due);
      step_ += due;
      steps -= due;
      exchange_radiation();
    }
  }
  backend_->advance(steps);
  step_ += steps;
}

void Solver::watch() {
  backend_->watch(step_);
  watched_steps_.push_back(step_);
}

kernels::Totals<> Solver::checked_totals(const kernels::Measurement& mine) {
  struct Look {
    kernels::Totals<> totals;
    std::int64_t step;
  };
  // A slab that saw a broken node reports the step at which it did, and the earliest of those counts.
  const auto looks = ranks_.gather<Look>({{mine.totals, mine.step}});
  step_ = std::ranges::min(looks, {}, &Look::step).step;
  kernels::Totals<> totals;
  for (const auto& look : looks) {
    if (look.step == step_) totals = totals + look.totals;
  }
  for (const auto watched : std::exchange(watched_steps_, {})) {
    if (watched < step_) last_good_step_ = watched;
  }
  if (totals.broken_nodes == 0) {
    last_good_step_ = step_;
    means_ = {step_, totals.pressure / fluid_volume_, totals.temperature / fluid_volume_};
    return totals;
  }
  std::vector<std::string> fields;
  for (const auto& [component, name] :
       {std::pair{density, "density"}, {velocity_x, "velocity"}, {temperature, "temperature"}}) {
    if ((totals.broken_components & (1 << component)) != 0) fields.emplace_back(name);
  }
  const auto& domain = problem().domain;
  const auto centre =
      per_axis([&](int axis) { return static_cast<int>(totals.broken_at[axis] / totals.broken_nodes); });
  throw Diverged(fmt::format(
      "the run diverged at step {}: {} out of range at {} nodes around node ({}), {}. All was well at step {}. {}",
      step_, joined(fields), totals.broken_nodes, domain.text_of(centre, ", "),
      describe_position(plan().grid.position(centre), domain.axes), last_good_step_, cause_of_divergence()));
}

std::string Solver::cause_of_divergence() const {
  const auto [coldest, hottest] = plan().scales.temperatures;
  const double mean = means_.temperature * plan().units.temperature;
  const double margin = 0.05 * problem().fluid.temperature;
  if (mean < coldest - margin || mean > hottest + margin) {
    return fmt::format(
        "The mean temperature had reached {:.4g} K, outside the {:.4g} to {:.4g} K that the run was planned for. Give "
        "the heat a way in or out through a larger surface of fixed temperature, lower the flux or the source, or end "
        "sooner.",
        mean, coldest, hottest);
  }
  if (!plan().is_paper()) {
    const auto& numerics = problem().numerics;
    if (numerics.tau || numerics.lattice_velocity || numerics.sound_speed || numerics.capacity_ratio ||
        numerics.transverse_weight)
      return "Let the planner choose the numerics: take those keys out.";
    const double cells = std::max(2 * plan().cells_over_length(), cells_to_resolve(problem(), plan().scales));
    return fmt::format(
        "The flow is faster there than was planned for. Use more cells, as in {}, or on this grid try half the step, "
        "with {} = {:.7g}.",
        refined_grid(problem(), plan(), cells), key::tau, 0.25 + plan().tau() / 2);
  }
  return fmt::format("Raise {}, use more cells, or set {} = \"low-mach\".", key::bulk_viscosity_ratio, key::scheme);
}

double Solver::mean_pressure() {
  if (means_.step != step_) {
    const auto totals = backend_->measure(step_).totals;
    const auto sums = ranks_.sum({totals.pressure, static_cast<double>(totals.broken_nodes)});
    if (sums[1] == 0) means_ = {step_, sums[0] / fluid_volume_, means_.temperature};
  }
  return means_.pressure;
}

kernels::Measurement Solver::measure() {
  auto measurement = backend_->measure(step_);
  measurement.totals = checked_totals(measurement);
  measurement.sums = ranks_.sum(measurement.sums);
  if (!measurement.integrals.empty()) measurement.integrals = ranks_.sum(measurement.integrals);
  return measurement;
}

std::vector<double> Solver::integrals() {
  return problem().time_dependence.varies ? ranks_.sum(backend_->measure(step_).integrals) : std::vector<double>{};
}

void Solver::load_integrals(std::span<const double> values) {
  if (ranks_.rank() == 0) backend_->load_integrals(values);
}

Fields Solver::frame(const kernels::Window& window) const {
  const auto& units = plan().units;
  Fields fields{.axes = grid_.axes, .step = step_, .time = static_cast<double>(step_) * units.time};
  for (int axis = 0; axis < grid_.axes; ++axis) {
    const int stride = window.stride[axis];
    const auto points_before = [&](int node) {
      return std::clamp((node - window.first[axis] + stride - 1) / stride, 0, window.count[axis]);
    };
    fields.along[axis] = plan().si_grid[axis].points(window.first[axis], stride, window.count[axis]);
    fields.first[axis] = points_before(grid_.first[axis]);
    fields.count[axis] = points_before(grid_.first[axis] + grid_.nodes[axis]) - fields.first[axis];
  }
  return fields;
}

Fields Solver::observe(const kernels::Window& window) {
  auto fields = frame(window);
  const auto first = per_axis([&](int axis) { return window.node(fields.first)[axis] - grid_.first[axis]; });
  const double mean = mean_pressure();
  fields.raw = backend_->observe({first, fields.count, window.stride});
  scaling_.in_si(fields, mean);
  return fields;
}

void Solver::load_field_sums(int row, std::span<const double> values) {
  std::vector<double> whole(values.begin(), values.end());
  whole.resize(std::size_t{1} * kernels::summed_count(grid_.axes) * grid_.columns(), NAN);
  backend_->load_sums(row, whole);
}

void Solver::clear_field_sums() {
  const std::vector<double> zeros(std::size_t{1} * kernels::summed_count(grid_.axes) * grid_.columns());
  for (int row = 0; row < grid_.rows(); ++row) backend_->load_sums(row, zeros);
}

kernels::Window Solver::every_nth_node(int stride) const {
  return {
      {}, per_axis([&](int axis) { return (plan().nodes()[axis] + stride - 1) / stride; }), {stride, stride, stride}};
}

kernels::Window Solver::window_around(const Vector& metres, int stride) const {
  auto window = every_nth_node(stride);
  for (int axis = 0; axis < grid_.axes; ++axis) {
    if (std::isnan(metres[axis])) continue;
    const int before = static_cast<int>(plan().si_grid[axis].index_of(metres[axis]));
    window.first[axis] = std::clamp(before, 0, plan().nodes()[axis] - 2);
    window.count[axis] = 2;
    window.stride[axis] = 1;
  }
  return window;
}

}  // namespace thermolb
