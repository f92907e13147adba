#include "solver/solver.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "diagnostics/history.hpp"
#include "diagnostics/volume_nusselt.hpp"

namespace thermolb {

Solver::Solver(Setup setup, const Ranks& ranks) : Solver(setup, checked_geometry(setup, ranks), ranks) {}

Solver::Solver(Setup& setup, Geometry geometry, const Ranks& ranks)
    : setup_(std::move(setup)),
      ranks_(ranks),
      scaling_(problem(), plan(), geometry.sealed_parts),
      probes_(problem(), plan()),
      halos_(ranks.halo_exchange(problem().domain.periodic[problem().domain.axes - 1])) {
  grid_ = geometry.lattice.grid;
  fluid_volume_ = geometry.fluid_volume;
  slots_ = std::move(geometry.slots);
  solid_ = geometry.lattice.solid;
  monitor_weights_ = std::move(geometry.monitor_weights);
  areas_.resize(problem().surfaces.size());
  for (const auto& slot : slots_) areas_[slot.surface] += slot.area;
  areas_ = ranks.sum(areas_);
  place_probes(geometry.lattice.probes);
  auto& pass = setup_.device.pass;
  ranks.together([&] {
    backend_ = make_backend(std::move(geometry.lattice), halos_.get(), setup_.device);
    pass = backend_->choose_pass(pass);
  });
  pass.depth = std::ranges::min(ranks.gather<int>({pass.depth}));
  ranks.together([&] { backend_->use(pass); });
}

void Solver::finish_loading(std::int64_t step) {
  backend_->finish_loading(step);
  step_ = last_good_step_ = step;
  means_.step = -1;
}

void Solver::advance(std::int64_t steps) {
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
  if (!plan().is_paper()) return "Use more cells, and let the planner choose the numerics.";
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

double Solver::nusselt(const std::vector<int>& surfaces, std::span<const double> heat_flows) const {
  double flow = 0;
  double area = 0;
  for (const int surface : surfaces) {
    flow += heat_flows[surface];
    area +=
        problem().surfaces[surface].is_obstacle() ? plan().lattice_length() * plan().lattice_depth() : areas_[surface];
  }
  return surfaces.empty() ? NAN
                          : flow * plan().lattice_length() /
                                (problem().fluid.conductivity * plan().scales.temperature * area * plan().units.depth);
}

std::vector<double> Solver::measure() {
  const auto measurement = backend_->measure(step_);
  const auto totals = checked_totals(measurement);
  const auto& units = plan().units;
  const auto sums = ranks_.sum(measurement.sums);
  std::vector heat_flows(sums.begin(), sums.begin() + std::ssize(problem().surfaces));
  for (double& flow : heat_flows) flow *= heat_unit();
  const auto [offset, scale] = scaling_.scaling(means_.pressure);

  std::vector<double> row(column::first_surface);
  row[column::step] = static_cast<double>(step_);
  row[column::time_star] = row[column::step] * plan().time_per_step();
  row[column::time] = row[column::step] * units.time;
  row[column::nusselt_hot] = nusselt(plan().reference.hot, heat_flows);
  row[column::nusselt_cold] = -nusselt(plan().reference.cold, heat_flows);
  row[column::pressure_ratio] =
      (offset[pressure] + scale[pressure] * means_.pressure) / problem().fluid.reference.pressure;
  row[column::mass_drift] = totals.mass_excess / fluid_volume_;
  row[column::kinetic_energy] = totals.kinetic_energy / fluid_volume_ / std::pow(plan().lattice_velocity, 2);
  row[column::mean_temperature] = offset[temperature] + scale[temperature] * means_.temperature;
  row[column::residual] = NAN;
  row.insert(row.end(), heat_flows.begin(), heat_flows.end());

  const auto probes = probe_values(measurement.probes);
  row.insert(row.end(), probes.begin(), probes.end());
  for (const double balance : balances_of(problem(), plan(), totals, fluid_volume_)) row.push_back(balance);
  const auto monitors = monitors_of(problem());
  for (std::size_t i = 0; i < monitors.size(); ++i)
    row.push_back(in_si(monitors[i], sums[heat_flows.size() + i], monitor_weights_[i]));
  return row;
}

double Solver::in_si(const Monitor& monitor, double sum, double weight) const {
  const auto& units = plan().units;
  const double mass_flow = units.density * units.velocity * units.area;
  if (monitor.kind == Monitor::mass_flow) return sum * mass_flow;
  if (monitor.kind == Monitor::heat_source) return sum * units.heat_flow;
  if (monitor.kind == Monitor::solid_temperature) {
    const auto [offset, scale] = scaling_.scaling(means_.pressure);
    return offset[temperature] + scale[temperature] * (1 + sum / weight);
  }
  // A body that touches a wall would otherwise feel the level of the pressure, which does not scale with the flow.
  const double level = problem().has_vents() ? 0 : means_.pressure - plan().physics.reference_pressure();
  return (sum - level * weight) * mass_flow * units.velocity * (monitor.kind == Monitor::torque ? units.length : 1);
}

void Solver::place_probes(std::vector<Index>& nodes) {
  const int last = grid_.axes - 1;
  for (int corner = 0; corner < std::ssize(probes_.nodes()); ++corner) {
    auto node = probes_.nodes()[corner];
    node[last] -= grid_.first[last];
    if (node[last] < 0 || node[last] >= grid_.layers()) continue;
    nodes.push_back(node);
    probe_corners_.push_back(corner);
  }
}

std::vector<double> Solver::probe_values(const std::vector<double>& mine) const {
  if (probes_.nodes().empty()) return {};
  const std::size_t components = component_count(grid_.axes);
  std::vector<double> seen(probes_.nodes().size() * components);
  for (std::size_t i = 0; i < probe_corners_.size(); ++i) {
    const auto node = std::span(seen).subspan(probe_corners_[i] * components, components);
    for (std::size_t part = 0; part < components; ++part) node[part] = mine[i * components + part];
    scaling_.in_si(node, means_.pressure);
  }
  return probes_.values(ranks_.sum(seen));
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
