#include "solver/solver.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analysis/history.hpp"
#include "base/errors.hpp"
#include "base/text.hpp"

namespace thermolb {

constexpr int corners = 4;  // of the cell of nodes around a probe

static_assert(int{component_count} == int{kernels::observed::count} &&
              int{pressure} == int{kernels::observed::pressure});

Solver::Solver(Setup setup, const Ranks& ranks)
    : setup_(std::move(setup)), ranks_(ranks), halos_(ranks.halo_exchange(problem().domain.periodic[1])) {
  auto geometry = checked_geometry(setup_, ranks);
  grid_ = geometry.lattice.grid;
  fluid_nodes_ = geometry.node_counts.back();
  slots_ = std::move(geometry.slots);
  solid_ = geometry.lattice.solid;
  areas_.resize(problem().surfaces.size());
  for (const auto& slot : slots_) areas_[slot.surface] += slot.area;
  areas_ = ranks.sum(areas_);
  for (int corner = 0; corner < corners * std::ssize(problem().output.probes); ++corner) {
    const auto window = window_around(probe_position(problem().output.probes[corner / corners]));
    const int y = window.y + corner % corners / 2 - grid_.first_row;
    if (y < 0 || y >= grid_.rows) continue;
    geometry.lattice.probes.push_back({window.x + corner % 2, y});
    probe_corners_.push_back(corner);
  }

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
    if ((totals.broken_quantities & (1 << component)) != 0) fields.emplace_back(name);
  }
  const auto x = totals.broken_x / totals.broken_nodes;
  const auto y = totals.broken_y / totals.broken_nodes;
  const auto at = position_of(problem(), plan(), static_cast<double>(x), static_cast<double>(y));
  throw Diverged(fmt::format(
      "the run diverged at step {}: {} out of range at {} nodes around node ({}, {}), x = {:.4g}, y = {:.4g}. All was "
      "well at step {}. {}",
      step_, joined(fields), totals.broken_nodes, x, y, at[0], at[1], last_good_step_,
      plan().is_paper()
          ? fmt::format("Raise {}, use more cells, or set {} = \"low-mach\".", key::bulk_viscosity_ratio, key::scheme)
          : "Use more cells, and let the planner choose the numerics."));
}

double Solver::nusselt(const std::vector<int>& surfaces, const std::vector<double>& heat_flows) const {
  double flow = 0;
  double area = 0;
  for (const int surface : surfaces) {
    flow += heat_flows[surface];
    area += problem().surfaces[surface].obstacle ? plan().heating.length_in_cells : areas_[surface];
  }
  return surfaces.empty() ? NAN
                          : flow * plan().heating.length_in_cells /
                                (problem().fluid.conductivity * plan().heating.difference * area);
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

Pair Solver::probe_position(const Pair& probe) const {
  const double metres = plan().units.length / problem().domain.cell_size();
  return {probe[0] * metres, probe[1] * metres};
}

std::vector<double> Solver::probe_values(const std::vector<kernels::Observation<double>>& mine) const {
  const auto& probes = problem().output.probes;
  if (probes.empty()) return {};
  const auto [offset, scale] = scaling();
  std::vector<double> seen(probes.size() * component_count * corners);  // [probe][component][corner]
  for (std::size_t i = 0; i < mine.size(); ++i) {
    const int corner = probe_corners_[i];
    for (int component = 0; component < component_count; ++component) {
      seen[(corner / corners * component_count + component) * corners + corner % corners] =
          offset[component] + scale[component] * mine[i].value[component];
    }
  }
  seen = ranks_.sum(seen);

  std::vector<double> values;
  auto next = seen.begin();
  for (const auto& probe : probes) {
    const auto at = probe_position(probe);
    auto around = frame(window_around(at));
    around.first_row = 0;
    around.rows = 2;
    const auto first = std::exchange(next, next + int{component_count} * corners);
    around.assign({first, next});
    for (int component = 0; component < column::per_probe; ++component)
      values.push_back(around.interpolate(component, at[0], at[1]));
  }
  return values;
}

kernels::Scaling Solver::scaling() const {
  const auto& units = plan().units;
  const double flux = units.heat_flow / units.length;
  return {{units.density},
          {units.density, units.velocity, units.velocity, units.temperature, units.pressure, flux, flux}};
}

Fields Solver::frame(const kernels::Window& window) const {
  const auto rows_below = [&](int row) {
    return std::clamp((row - window.y + window.stride - 1) / window.stride, 0, window.rows);
  };
  const auto& units = plan().units;
  const auto axis = [&](int first, int points) {
    return Axis{(first + plan().node_offset()) * units.length, window.stride * units.length, points};
  };
  Fields fields{
      .x = axis(window.x, window.columns), .y = axis(window.y, window.rows), .first_row = rows_below(grid_.first_row)};
  fields.rows = rows_below(grid_.first_row + grid_.rows) - fields.first_row;
  fields.step = step_;
  fields.time = static_cast<double>(step_) * units.time;
  return fields;
}

Fields Solver::observe(const kernels::Window& window) {
  auto fields = frame(window);
  fields.raw = backend_->observe({window.x, window.y + fields.first_row * window.stride - grid_.first_row,
                                  window.columns, fields.rows, window.stride});
  const auto [offset, scale] = scaling();
  fields.offset = std::to_array(offset);
  fields.scale = std::to_array(scale);
  return fields;
}

Fields Solver::mean_fields(std::int64_t samples) {
  const auto sums = field_sums();
  std::vector<double> values;
  values.reserve(sums.size());
  for (std::size_t component = 0; component < component_count; ++component) {
    for (std::size_t row = 0; row < static_cast<std::size_t>(grid_.rows); ++row) {
      const auto* line = &sums[(component + row * component_count) * grid_.columns];
      for (int x = 0; x < grid_.columns; ++x) values.push_back(line[x] / static_cast<double>(samples));
    }
  }
  auto fields = frame(every_nth_node(1));
  fields.assign(std::move(values));
  return fields;
}

Fields Solver::fields(int stride) { return observe(every_nth_node(stride)); }

kernels::Window Solver::every_nth_node(int stride) const {
  return {0, 0, (plan().nodes[0] + stride - 1) / stride, (plan().nodes[1] + stride - 1) / stride, stride};
}

Fields Solver::gather(const kernels::Window& window) {
  auto fields = observe(window);
  std::vector<double> whole;
  for (int component = 0; component < component_count; ++component) {
    std::vector<double> mine;
    for (int row = 0; row < fields.rows; ++row) {
      for (int x = 0; x < window.columns; ++x) mine.push_back(fields.at(component, x, row));
    }
    const auto all = ranks_.gather(mine);
    whole.insert(whole.end(), all.begin(), all.end());
  }
  fields.first_row = 0;
  fields.rows = window.rows;
  fields.assign(std::move(whole));
  return fields;
}

Fields Solver::gather_around(const Pair& metres) { return gather(window_around(metres)); }

kernels::Window Solver::window_around(const Pair& metres) const {
  const auto span = [&](int axis) -> std::pair<int, int> {
    const int nodes = plan().nodes.at(axis);
    if (std::isnan(metres.at(axis))) return {0, nodes};
    return {std::clamp(static_cast<int>(metres.at(axis) / plan().units.length - plan().node_offset()), 0, nodes - 2),
            2};
  };
  return {span(0).first, span(1).first, span(0).second, span(1).second};
}

std::vector<WallFlux> Solver::wall_fluxes() {
  const auto heat = backend_->slot_heat();
  std::map<std::tuple<Side, int, int>, std::pair<double, double>> nodes;  // heat and area
  for (std::size_t i = 0; i < slots_.size(); ++i) {
    const auto side = problem().surfaces[slots_[i].surface].side;
    if (!side) continue;
    auto& node = nodes[{*side, slots_[i].x, slots_[i].y}];
    node = {node.first + heat[i], node.second + slots_[i].area};
  }
  const auto& units = plan().units;
  std::vector<WallFlux> fluxes;
  for (const auto& [place, node] : nodes) {
    const auto [side, x, y] = place;
    const double along = ((normal_axis(side) == 0 ? y : x) + plan().node_offset()) * units.length;
    fluxes.push_back({side, problem().wall(side).position(along, plan().size),
                      node.first / node.second * units.heat_flow / units.length});
  }
  fluxes = ranks_.gather(fluxes);
  std::stable_sort(fluxes.begin(), fluxes.end(), [](const WallFlux& a, const WallFlux& b) { return a.side < b.side; });
  return fluxes;
}

}  // namespace thermolb
