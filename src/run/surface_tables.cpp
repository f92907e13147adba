#include "run/surface_tables.hpp"

#include <fmt/core.h>

#include <numeric>

#include "base/text.hpp"
#include "io/csv.hpp"

namespace thermolb {
namespace {

std::string position_headings(const Solver& solver) {
  return joined(solver.problem().domain.parts(per_axis([](int axis) { return std::string(axis_names[axis]); })), ",");
}

std::string position_cells(const Solver& solver, const Vector& position) {
  return joined(solver.problem().domain.parts(per_axis([&](int axis) { return csv_number(position[axis]); })), ",");
}

/// A flux, and its Nusselt number.
std::string flux_cells(const Solver& solver, double flux) {
  const auto& scales = solver.plan().scales;
  const double conducted = solver.problem().fluid.conductivity * scales.temperature / scales.length;
  return csv_number(flux) + "," + csv_number(flux / conducted);
}

/// The last cells of a line are there only with radiation.
std::string line_with(const Solver& solver, std::vector<std::string> cells, const std::string& of_radiation) {
  if (solver.problem().has_radiation()) cells.push_back(of_radiation);
  return csv_line(cells);
}

constexpr const char* conducted_headings = "heat_flux,nusselt";
constexpr const char* radiated_headings = "radiated_heat_flux,radiated_nusselt";

}  // namespace

std::string obstacle_table(const Solver& solver, const std::vector<ObstacleFlux>& fluxes) {
  auto text = line_with(solver, {"obstacle", position_headings(solver), conducted_headings}, radiated_headings);
  for (const auto& local : fluxes) {
    text += line_with(solver,
                      {csv_text(solver.problem().surfaces[local.surface].name), position_cells(solver, local.position),
                       flux_cells(solver, local.flux)},
                      flux_cells(solver, local.radiated));
  }
  return text;
}

std::string wall_table(const Solver& solver, const std::vector<WallFlux>& fluxes) {
  auto text =
      line_with(solver, {"wall", position_headings(solver), conducted_headings, "temperature"}, radiated_headings);
  for (const auto& local : fluxes) {
    text += line_with(solver,
                      {side_names.at(local.side), position_cells(solver, local.position),
                       flux_cells(solver, local.flux), csv_number(local.temperature)},
                      flux_cells(solver, local.radiated));
  }
  return text;
}

std::string view_factor_table(const Solver& solver) {
  const auto& surfaces = solver.problem().surfaces;
  const auto& exchange = solver.radiation_layout().direct_exchange;
  const auto area_of = [&](std::size_t i) { return std::accumulate(exchange[i].begin(), exchange[i].end(), 0.0); };
  auto text = csv_line({"from", "to", "area", "view_factor"});
  for (std::size_t i = 0; i < surfaces.size(); ++i) {
    const double area = area_of(i);
    for (std::size_t j = 0; j < surfaces.size() && area > 0; ++j) {
      if (area_of(j) == 0) continue;
      const double factor = std::max(0.0, std::round(1e9 * exchange[i][j] / area) / 1e9);  // closing leaves a rest
      text += csv_line({csv_text(surfaces[i].label()), csv_text(surfaces[j].label()),
                        csv_number(area * solver.plan().units.area), csv_number(factor)});
    }
  }
  return text;
}

}  // namespace thermolb
