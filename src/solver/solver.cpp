#include "solver/solver.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analysis/history.hpp"
#include "base/errors.hpp"
#include "base/text.hpp"

namespace thermolb {

Solver::Solver(Setup setup, const Ranks& ranks)
    : setup_(std::move(setup)),
      ranks_(ranks),
      halos_(ranks.halo_exchange(problem().domain.periodic[problem().domain.axes - 1])) {
  auto geometry = checked_geometry(setup_, ranks);
  grid_ = geometry.lattice.grid;
  fluid_nodes_ = geometry.node_counts.back();
  slots_ = std::move(geometry.slots);
  solid_ = geometry.lattice.solid;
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
  backend_->finish_loading();
  step_ = last_good_step_ = step;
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
      describe_position(position_of(problem(), plan(), centre), domain.axes), last_good_step_,
      plan().is_paper()
          ? fmt::format("Raise {}, use more cells, or set {} = \"low-mach\".", key::bulk_viscosity_ratio, key::scheme)
          : "Use more cells, and let the planner choose the numerics."));
}

double Solver::nusselt(const std::vector<int>& surfaces, const std::vector<double>& heat_flows) const {
  double flow = 0;
  double area = 0;
  for (const int surface : surfaces) {
    flow += heat_flows[surface];
    area += problem().surfaces[surface].obstacle ? plan().heating.length_in_cells * plan().nodes[2] : areas_[surface];
  }
  return surfaces.empty() ? NAN
                          : flow * plan().heating.length_in_cells /
                                (problem().fluid.conductivity * plan().heating.difference * area * plan().units.depth);
}

std::vector<double> Solver::measure() {
  const auto measurement = backend_->measure(step_);
  const auto totals = checked_totals(measurement);
  const auto& units = plan().units;
  auto heat_flows = ranks_.sum(measurement.surface_heat);
  for (double& flow : heat_flows) flow *= units.heat_flow;

  std::vector<double> row(column::first_surface);
  row[column::step] = static_cast<double>(step_);
  row[column::time_star] = row[column::step] * plan().time_per_step();
  row[column::time] = row[column::step] * units.time;
  row[column::nusselt_hot] = nusselt(plan().heating.hot, heat_flows);
  row[column::nusselt_cold] = -nusselt(plan().heating.cold, heat_flows);
  row[column::pressure_ratio] = totals.pressure / fluid_nodes_ * units.pressure / problem().fluid.reference.pressure;
  row[column::mass_drift] = totals.mass_excess / fluid_nodes_;
  row[column::kinetic_energy] = totals.kinetic_energy / fluid_nodes_ / std::pow(plan().lattice_velocity, 2);
  row[column::mean_temperature] = totals.temperature / fluid_nodes_ * units.temperature;
  row[column::residual] = NAN;
  row.insert(row.end(), heat_flows.begin(), heat_flows.end());

  const auto probes = probe_values(measurement.probes);
  row.insert(row.end(), probes.begin(), probes.end());
  return row;
}

Vector Solver::probe_position(const Vector& probe) const {
  return scaled(plan().units.length / problem().domain.cell_size(), probe);
}

/// A probe needs the corners of the cell of nodes around it.
void Solver::place_probes(std::vector<Index>& nodes) {
  const int last = grid_.axes - 1;
  int corner = 0;
  for (const auto& probe : problem().output.probes) {
    const auto window = window_around(probe_position(probe));
    for_each_index(window.count, [&](const Index& at) {
      auto node = window.node(at);
      node[last] -= grid_.first[last];
      if (node[last] >= 0 && node[last] < grid_.layers()) {
        nodes.push_back(node);
        probe_corners_.push_back(corner);
      }
      ++corner;
    });
  }
}

std::vector<double> Solver::probe_values(const std::vector<double>& mine) const {
  const auto& probes = problem().output.probes;
  if (probes.empty()) return {};
  const int corners = 1 << grid_.axes;
  const int components = component_count(grid_.axes);
  const auto [offset, scale] = scaling();
  std::vector<double> seen(probes.size() * components * corners);  // [probe][component][corner]
  auto value = mine.begin();
  for (const int corner : probe_corners_) {
    for (int component = 0; component < components; ++component) {
      seen[(corner / corners * components + component) * corners + corner % corners] =
          offset[component] + scale[component] * *value++;
    }
  }
  seen = ranks_.sum(seen);

  std::vector<double> values;
  auto next = seen.begin();
  for (const auto& probe : probes) {
    const auto at = probe_position(probe);
    const auto window = window_around(at);
    auto around = frame(window);
    around.first = {};
    around.count = window.count;
    const auto first = std::exchange(next, next + components * corners);
    around.assign({first, next});
    for (const auto component : probed_components(grid_.axes)) values.push_back(around.interpolate(component, at));
  }
  return values;
}

kernels::Scaling Solver::scaling() const {
  const auto& units = plan().units;
  kernels::Scaling scaling{};
  scaling.offset[density] = scaling.scale[density] = units.density;
  scaling.scale[temperature] = units.temperature;
  scaling.scale[pressure] = units.pressure;
  for (int axis = 0; axis < most_axes; ++axis) {
    scaling.scale[velocity_along(axis)] = units.velocity;
    scaling.scale[heat_flux_along(axis)] = units.heat_flow / units.face();
  }
  return scaling;
}

Fields Solver::frame(const kernels::Window& window) const {
  const auto& units = plan().units;
  Fields fields{.axes = grid_.axes, .step = step_, .time = static_cast<double>(step_) * units.time};
  for (int axis = 0; axis < grid_.axes; ++axis) {
    const int stride = window.stride[axis];
    const auto points_before = [&](int node) {
      return std::clamp((node - window.first[axis] + stride - 1) / stride, 0, window.count[axis]);
    };
    fields.along[axis] = {(window.first[axis] + plan().node_offset()) * units.length, stride * units.length,
                          window.count[axis]};
    fields.first[axis] = points_before(grid_.first[axis]);
    fields.count[axis] = points_before(grid_.first[axis] + grid_.nodes[axis]) - fields.first[axis];
  }
  return fields;
}

Fields Solver::observe(const kernels::Window& window) {
  auto fields = frame(window);
  const auto first = per_axis([&](int axis) { return window.node(fields.first)[axis] - grid_.first[axis]; });
  fields.raw = backend_->observe({first, fields.count, window.stride});
  const auto [offset, scale] = scaling();
  fields.offset = std::to_array(offset);
  fields.scale = std::to_array(scale);
  return fields;
}

Fields Solver::mean_fields(std::int64_t samples) {
  auto fields = frame(every_nth_node(1));
  const auto sums = field_sums();
  const std::size_t components = fields.components();
  std::vector<double> values;
  values.reserve(sums.size());
  for (std::size_t component = 0; component < components; ++component) {
    for (int row = 0; row < grid_.rows(); ++row) {
      const auto* line = &sums[(component + row * components) * grid_.columns()];
      for (int x = 0; x < grid_.columns(); ++x) values.push_back(line[x] / static_cast<double>(samples));
    }
  }
  fields.assign(std::move(values));
  return fields;
}

kernels::Window Solver::every_nth_node(int stride) const {
  return {{}, per_axis([&](int axis) { return (plan().nodes[axis] + stride - 1) / stride; }), {stride, stride, stride}};
}

kernels::Window Solver::window_around(const Vector& metres, int stride) const {
  auto window = every_nth_node(stride);
  for (int axis = 0; axis < grid_.axes; ++axis) {
    if (std::isnan(metres[axis])) continue;
    const int before = static_cast<int>(metres[axis] / plan().units.length - plan().node_offset());
    window.first[axis] = std::clamp(before, 0, plan().nodes[axis] - 2);
    window.count[axis] = 2;
    window.stride[axis] = 1;
  }
  return window;
}

}  // namespace thermolb
