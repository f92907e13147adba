#include "solver/earlier_run.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "io/result_folder.hpp"

namespace thermolb {
namespace {

/// A case of real sizes takes the temperatures as they are. Any other takes them as ratios, like the velocities.
double unit_of_temperature(const Problem& problem, const FieldFileIndex& index) {
  return problem.domain.sized_axes > 0 ? problem.fluid.temperature
                                       : read_field_attribute(index.path, "reference_temperature");
}

}  // namespace

FieldFileIndex earlier_fields(const Problem& problem, fs::path path) {
  if (fs::is_directory(path)) path /= result_file::fields;
  FieldFileIndex index;
  try {
    if (!fs::exists(path)) fail("there is no {}", path.string());
    index = read_field_index(path);
    const auto has = [&](std::string_view name) {
      return std::ranges::any_of(index.quantities, [&](const StoredField& quantity) { return quantity.name == name; });
    };
    if (!has("temperature") || !has("velocity")) fail("{} lacks the temperature or the velocity", path.string());
  } catch (const std::runtime_error& error) {
    refuse("{}: {}. {} must name a run's folder or one of its field files.",
           problem.provenance.origin(key::initial_from), error.what(), key::initial_from);
  }
  if (index.axes > problem.domain.axes) {
    refuse("{}: {} has three dimensions, and this case has two. Start from a run in two, or give {} a third number.",
           problem.provenance.origin(key::initial_from), path.string(), key::cells);
  }
  return index;
}

bool starts_unheated(const Problem& problem) {
  constexpr int batch = 16;
  const auto index = earlier_fields(problem, problem.initial.from.value());
  const double own = problem.initial.temperatures.low / problem.fluid.temperature * unit_of_temperature(problem, index);
  const int layers = index.along[index.axes - 1].size();
  for (int first = 0; first < layers; first += batch) {
    const auto fields = read_field_layers(index, first, std::min(batch, layers - first));
    bool differs = false;
    for_each_index(fields.count,
                   [&](const Index& node) { differs |= std::abs(fields.at(temperature, node) / own - 1) > 1e-5; });
    if (differs) return false;
  }
  return true;
}

EarlierRun::EarlierRun(const Solver& solver, const fs::path& path) : extent_(solver.problem().domain.extent) {
  const auto index = earlier_fields(solver.problem(), path);
  const auto attribute = [&](const char* name) { return read_field_attribute(index.path, name); };
  for (int axis = 0; axis < index.axes; ++axis) size_[axis] = attribute(length_names[axis]);
  temperature_ = unit_of_temperature(solver.problem(), index);
  velocity_ = attribute("reference_velocity");
  pressure_ = attribute("reference_pressure");
  mean_pressure_ = solver.problem().has_vents() ? pressure_ : attribute("mean_pressure");
  // The pressure's variations go with the square of the Mach number that is run.
  squeeze_ = std::min(std::pow(solver.plan().mach / attribute("mach"), 2), 4.0);
  if (attribute("format_version") >= 3) squeeze_ /= attribute("pressure_share");  // earlier ones hold it as it was run

  // The paper's nodes lie on the walls. Its pressure bears all the fluid's weight, and the other scheme's only the
  // departure from the reference density's.
  const auto& plan = solver.plan();
  const int more_weight = (plan.is_paper() ? 1 : 0) - (index.along[0].at(0) == 0 ? 1 : 0);
  const double per_length =
      more_weight / (plan.grid.shortest_link() * plan.physics.reference_pressure() * mean_pressure_ / pressure_);
  const auto& grid = solver.grid();
  added_weight_ = per_axis([&](int axis) { return grid.periodic[axis] ? 0 : per_length * plan.physics.gravity[axis]; });

  is_extended_ = std::ranges::count(index.along, 1, &PointAxis::size) > most_axes - grid.axes;
  const int last = index.axes - 1;
  const auto& along = index.along[last];
  const auto source_layer = [&](const Index& node, int margin) {
    const double at = in_source(solver.plan().grid.position(node))[last];
    return std::clamp(static_cast<int>(along.index_of(at)) + margin, 0, along.size() - 1);
  };
  const int first = source_layer(grid.first, -2);
  fields_ = read_field_layers(index, first, source_layer(grid.in_lattice(grid.nodes), 2) + 1 - first);
}

Vector EarlierRun::in_source(const Vector& position) const {
  return per_axis([&](int axis) { return size_[axis] > 0 ? position[axis] / extent_[axis] * size_[axis] : 0; });
}

StartingPoint EarlierRun::at(const Vector& position) const {
  const auto value = [&, there = in_source(position)](Component component, double fallback) {
    const double found = component < fields_.components() ? fields_.interpolate(component, there) : NAN;
    return std::isnan(found) ? fallback : found;
  };
  double depth = 0;
  for (int axis = 0; axis < most_axes; ++axis) depth += added_weight_[axis] * (position[axis] - extent_[axis] / 2);
  return {
      std::max(value(temperature, temperature_) / temperature_, 0.1),
      std::exp(depth) * (mean_pressure_ + squeeze_ * (value(pressure, mean_pressure_) - mean_pressure_)) / pressure_,
      per_axis([&](int axis) { return value(velocity_along(axis), 0) / velocity_; })};
}

}  // namespace thermolb
