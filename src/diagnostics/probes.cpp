#include "diagnostics/probes.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "base/components.hpp"
#include "base/linear_algebra.hpp"

namespace thermolb {
namespace {

/// A wall or a solid cell near a probe.
struct NearbySurface {
  const Surface* surface;
  Vector to_probe;  // from its nearest point, in links
};

/// A corner has a bit for each axis, and `at` counts in cells from the first. A solid corner hands its weight to the
/// nearest fluid ones. Empty if there are none.
std::vector<double> corner_weights(const Vector& at, const std::vector<unsigned>& fluid_corners, int axes) {
  if (fluid_corners.empty()) return {};
  std::vector<double> weights(std::size_t{1} << axes);
  for (unsigned corner = 0; corner < weights.size(); ++corner) {
    double weight = 1;
    for (int axis = 0; axis < axes; ++axis) weight *= (corner >> axis & 1U) != 0 ? at[axis] : 1 - at[axis];
    const auto steps_to = [&](unsigned other) { return std::popcount(corner ^ other); };
    const int fewest = steps_to(std::ranges::min(fluid_corners, {}, steps_to));
    const auto heirs = static_cast<double>(std::ranges::count(fluid_corners, fewest, steps_to));
    for (const unsigned other : fluid_corners) weights[other] += steps_to(other) == fewest ? weight / heirs : 0;
  }
  return weights;
}

/// Whether the fluid on a surface has one velocity everywhere and at all times.
bool has_one_velocity(const Surface& surface) {
  return match(
      surface.flow, [](const NoSlip&) { return true; }, [](const FreeSlip&) { return false; },
      [](const SlidingWall&) { return true; }, [](const MovingSurface&) { return false; },
      [](const Inlet&) { return false; }, [](const Outlet&) { return false; });
}

std::vector<NearbySurface> walls_near(const Problem& problem, const Vector& position) {
  const auto& domain = problem.domain;
  std::vector<NearbySurface> contacts;
  for (int axis = 0; axis < domain.axes; ++axis) {
    if (domain.periodic[axis]) continue;
    const bool is_far = position[axis] > domain.extent[axis] / 2;
    Vector to_probe{};
    const auto& along = domain.grid[axis];
    to_probe[axis] = (position[axis] - (is_far ? along.length() : 0)) /
                     (is_far ? along.link(along.cells() - 1, 1) : along.link(0, -1));
    contacts.push_back(
        {&problem.surfaces[problem.wall_at(is_far ? far_side(axis) : near_side(axis), position)], to_probe});
  }
  return contacts;
}

/// The weights that fit a plane to values at some points, by least squares, and read it at another point. The nearer a
/// point, the more it counts.
std::vector<double> plane_weights(const std::vector<Vector>& points, const Vector& at, int axes) {
  const auto terms_of = [&](const Vector& point) {
    std::vector terms{1.0};
    for (int axis = 0; axis < axes; ++axis) terms.push_back(point[axis] - at[axis]);
    return terms;
  };
  const auto nearness = [&](const Vector& point) { return 1 / (1e-8 + std::pow(magnitude(difference(point, at)), 2)); };
  Matrix<double> normal(axes + 1, std::vector<double>(axes + 1));
  for (int i = 1; i <= axes; ++i) normal[i][i] = 1e-9;
  for (const auto& point : points) {
    const auto terms = terms_of(point);
    for (int i = 0; i <= axes; ++i) {
      for (int j = 0; j <= axes; ++j) normal[i][j] += nearness(point) * terms[i] * terms[j];
    }
  }
  const auto first_row = solve(normal, terms_of(at));
  std::vector<double> weights;
  weights.reserve(points.size());
  for (const auto& point : points)
    weights.push_back(nearness(point) *
                      std::inner_product(first_row.begin(), first_row.end(), terms_of(point).begin(), 0.0));
  return weights;
}

Index step_to(unsigned corner) {
  return per_axis([&](int axis) { return static_cast<int>(corner >> axis & 1U); });
}

/// The temperature is linear in the thermal resistance, not in the distance. `conductivities` are the corners', and 0
/// where there is none.
Vector by_resistance(const Vector& at, const std::vector<double>& conductivities, int axes) {
  unsigned own = 0;
  for (int axis = 0; axis < axes; ++axis) own |= (at[axis] > 0.5 ? 1U : 0U) << axis;
  return per_axis([&](int axis) {
    const double here = conductivities[own];
    const double beyond = axis < axes ? conductivities[own ^ 1U << axis] : 0;
    if (here == beyond || here == 0 || beyond == 0 || at[axis] < 0 || at[axis] > 1) return at[axis];
    const double stretch = 2 * beyond / (here + beyond);
    return at[axis] > 0.5 ? 1 - stretch * (1 - at[axis]) : stretch * at[axis];
  });
}

}  // namespace

Probes::Probes(const Problem& problem, const RunPlan& plan) : axes_(problem.domain.axes) {
  if (problem.fluid.is_compressible()) substance_ = problem.fluid.substance();
  for (const auto& position : problem.output.probes) place(problem, plan, position);
}

void Probes::place(const Problem& problem, const RunPlan& plan, const Vector& position) {
  const auto& domain = problem.domain;
  Index first{};
  Vector at{};       // in links, of which one through a wall is the mirror link
  Vector on_line{};  // in the distance between the two nodes
  for (int axis = 0; axis < axes_; ++axis) {
    const double node = plan.grid[axis].index_of(position[axis]);
    first[axis] = static_cast<int>(std::floor(node));
    if (!domain.periodic[axis]) first[axis] = std::clamp(first[axis], 0, plan.nodes()[axis] - 2);
    at[axis] = on_line[axis] = node - first[axis];
    const auto& along = plan.grid[axis];
    if (!along.is_uniform() && (at[axis] < 0 || at[axis] > 1))
      on_line[axis] = (position[axis] - along.node(first[axis])) / along.link(first[axis], 1);
  }
  auto contacts =
      plan.is_paper() ? std::vector<NearbySurface>{} : walls_near(problem, position);  // its nodes lie on them
  std::vector<unsigned> fluid_corners;
  std::vector<unsigned> warm_corners;  // those that have a temperature
  std::vector<double> conductivities(std::size_t{1} << axes_);
  std::vector<const Surface*> solids(conductivities.size());
  for (unsigned corner = 0; corner < 1U << axes_; ++corner) {
    const auto step = step_to(corner);
    nodes_.push_back(
        per_axis([&](int axis) { return kernels::wrapped(first[axis] + step[axis], plan.nodes()[axis]); }));
    const int obstacle = problem.obstacle_at(plan.grid.position(nodes_.back()));
    if (obstacle == Problem::no_surface || problem.surfaces[obstacle].conductor()) warm_corners.push_back(corner);
    if (obstacle == Problem::no_surface) {
      conductivities[corner] = problem.fluid.conductivity;
      fluid_corners.push_back(corner);
      continue;
    }
    solids[corner] = &problem.surfaces[obstacle];
    if (solids[corner]->conductor()) conductivities[corner] = problem.conductivity_of(*solids[corner]);
    contacts.push_back({&problem.surfaces[obstacle], per_axis([&](int axis) {
                          return at[axis] - std::clamp(at[axis], step[axis] - 0.5, step[axis] + 0.5);
                        })});
  }
  std::ranges::stable_sort(contacts, {}, [](const NearbySurface& contact) { return magnitude(contact.to_probe); });
  std::erase_if(contacts, [](const NearbySurface& contact) { return magnitude(contact.to_probe) >= 0.5; });

  auto& probe = probes_.emplace_back();
  probe.free = probe.of_velocity = {corner_weights(on_line, fluid_corners, axes_)};
  probe.of_temperature = {corner_weights(by_resistance(on_line, conductivities, axes_), warm_corners, axes_)};
  const auto blend_with = [&](const NearbySurface& contact, const std::vector<unsigned>& corners) {
    const double fluid_share = 2 * magnitude(contact.to_probe);
    const double further = fluid_share > 1e-9 ? 1 / fluid_share - 1 : 0;  // to half a cell from the surface
    const auto in_fluid = per_axis([&](int axis) { return at[axis] + further * contact.to_probe[axis]; });
    Blend blend{corner_weights(in_fluid, corners, axes_), 1 - fluid_share};
    for (double& weight : blend.weights) weight *= fluid_share;
    return blend;
  };
  for (auto contact = contacts.rbegin(); contact != contacts.rend(); ++contact) {  // the nearest holds
    const auto& surface = *contact->surface;
    if (surface.is_isothermal() && !surface.temperature()->formula.varies_in_time()) {
      probe.of_temperature = blend_with(*contact, warm_corners);
      probe.surface_temperature = surface.temperature()->formula(per_axis([&](int axis) {
        const double index = first[axis] + at[axis] - contact->to_probe[axis];
        return contact->to_probe[axis] == 0
                   ? position[axis]
                   : plan.grid[axis].position(static_cast<int>(index), index - static_cast<int>(index));
      }));
    }
    if (!has_one_velocity(surface)) continue;
    probe.of_velocity = blend_with(*contact, fluid_corners);
    probe.surface_velocity = scaled(plan.scales.speed_unit, surface.velocity());
  }
  const bool is_near_flat_side =
      std::ranges::any_of(contacts, [](const NearbySurface& contact) { return !contact.surface->is_curved(); });
  if (!is_near_flat_side) follow_curved_surface(problem, plan, position, first, at, solids);
}

/// It fits a plane to the fluid's corners and to the points where their links meet the surface.
void Probes::follow_curved_surface(const Problem& problem, const RunPlan& plan, const Vector& position,
                                   const Index& first, const Vector& at, const std::vector<const Surface*>& solids) {
  const auto found = std::ranges::find_if(solids, [](const Surface* solid) { return solid != nullptr; });
  if (found == solids.end() || !(*found)->is_curved()) return;
  const auto& surface = **found;
  const auto fluid_corners = std::ranges::count(solids, nullptr);
  if (fluid_corners == 0 || fluid_corners + std::ranges::count(solids, &surface) < std::ssize(solids)) return;

  std::vector<Vector> points;
  std::vector<int> corners;  // of each point; -1 on the surface
  for (unsigned corner = 0; corner < solids.size(); ++corner) {
    if (solids[corner] != nullptr) continue;
    const auto step = step_to(corner);
    const auto from = per_axis([&](int axis) { return 1.0 * step[axis]; });
    points.push_back(from);
    corners.push_back(static_cast<int>(corner));
    for (int axis = 0; axis < axes_; ++axis) {
      if (solids[corner ^ 1U << axis] == nullptr) continue;
      Vector way{};
      way[axis] = 1 - 2 * step[axis];
      const auto node = per_axis([&](int a) { return kernels::wrapped(first[a] + step[a], plan.nodes()[a]); });
      points.push_back(difference(from, scaled(-crossing_of(problem, plan, surface, node, way).fraction, way)));
      corners.push_back(-1);
    }
  }
  Blend blend{std::vector<double>(solids.size()), 1};
  if (!surface.shape()->holds(position, problem.domain.grid)) {
    const auto weights = plane_weights(points, at, axes_);
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (corners[i] < 0) continue;
      blend.weights[corners[i]] = weights[i];
      blend.surface_share -= weights[i];
    }
  }
  auto& probe = probes_.back();
  if (surface.is_isothermal() && !surface.temperature()->formula.varies_in_time()) {
    probe.of_temperature = blend;
    probe.surface_temperature = surface.temperature()->formula(position);
  }
  if (!has_one_velocity(surface)) return;
  probe.of_velocity = blend;
  probe.surface_velocity = {};
}

std::vector<int> Probes::buried() const {
  std::vector<int> buried;
  for (int i = 0; i < std::ssize(probes_); ++i) {
    if (probes_[i].of_temperature.weights.empty()) buried.push_back(i);
  }
  return buried;
}

std::vector<double> Probes::values(std::span<const double> at_nodes) const {
  const std::size_t components = component_count(axes_);
  std::vector<double> columns;
  for (const auto& probe : probes_) {
    const auto blended = [&](Component component, const Blend& blend, double surface_value = 0) {
      double value = blend.weights.empty() ? NAN : blend.surface_share * surface_value;
      for (std::size_t corner = 0; corner < blend.weights.size(); ++corner) {
        if (blend.weights[corner] != 0) value += blend.weights[corner] * at_nodes[corner * components + component];
      }
      return value;
    };
    const double t = blended(temperature, probe.of_temperature, probe.surface_temperature);
    const double p = blended(pressure, probe.free);
    double rho = blended(density, probe.free);
    if (substance_ && probe.of_temperature.surface_share > 0 && !std::isnan(rho))
      rho = substance_->density(p, t, rho).value_or(rho);
    columns.push_back(rho);
    for (int axis = 0; axis < axes_; ++axis)
      columns.push_back(blended(velocity_along(axis), probe.of_velocity, probe.surface_velocity[axis]));
    columns.insert(columns.end(), {t, p});
    at_nodes = at_nodes.subspan(components << axes_);
  }
  return columns;
}

}  // namespace thermolb
