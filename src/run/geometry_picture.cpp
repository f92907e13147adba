#include "run/geometry_picture.hpp"

#include "io/picture.hpp"
#include "io/quick_look.hpp"

namespace thermolb {
namespace {

constexpr int frame = 16;  // pixels
constexpr int gap = 16;
constexpr Colour white{255, 255, 255};

Colour thermal_colour(const Problem& problem, const Surface& surface, const Vector& position) {
  constexpr Colour grey{120, 120, 120}, orange{245, 160, 20}, brown{184, 115, 51}, violet{170, 90, 200};
  const auto by_temperature = [&](const Condition& given) {
    const auto [low, high] = problem.prescribed_temperatures();
    const double fraction = high > low ? (given.formula(position) - low) / (high - low) : 0.5;
    return mix(colour_of(0), colour_of(1), std::clamp(fraction, 0.0, 1.0));
  };
  return match(
      surface.thermal, [&](const Adiabatic&) { return grey; },
      [&](const FixedTemperature& fixed) { return by_temperature(fixed.temperature); },
      [&](const HeatFlux&) { return surface.has_heat_flux() ? orange : grey; }, [&](const HeatLoss&) { return orange; },
      [&](const Conjugate&) { return brown; },
      [&](const Advected& vent) {
        return surface.is_outlet() ? violet : vent.entering ? by_temperature(*vent.entering) : grey;
      });
}

/// `beyond` is the number of pixels outside the domain along each axis, negative on the near side.
Colour colour_at(const Problem& problem, const Index& cell, const Index& beyond) {
  const auto& domain = problem.domain;
  auto position = domain.grid.position(cell);
  if (beyond == Index{}) {
    const int obstacle = problem.obstacle_at(position);
    if (obstacle != Problem::no_surface) return thermal_colour(problem, problem.surfaces[obstacle], position);
    return (cell[0] + cell[1] + cell[2]) % 2 == 0 ? white : Colour{240, 240, 240};
  }
  const int normal = beyond[0] != 0 ? 0 : beyond[1] != 0 ? 1 : 2;
  if (std::ranges::count(beyond, 0) < 2 || domain.periodic[normal]) return white;
  position[normal] = beyond[normal] < 0 ? 0 : domain.extent[normal];
  const auto& wall =
      problem.surfaces[problem.wall_at(beyond[normal] < 0 ? near_side(normal) : far_side(normal), position)];
  const bool is_outer = std::abs(beyond[normal]) > frame / 2;
  if (is_outer && wall.velocity() != Vector{}) return {40, 160, 70};
  return is_outer && wall.slips() ? white : thermal_colour(problem, wall, position);
}

}  // namespace

IsSolid true_outline(const Problem& problem, const RunPlan& plan) {
  if (std::ranges::none_of(problem.surfaces, &Surface::is_curved)) return {};
  return [&problem, per_metre = 1 / plan.metres_per_case_unit()](const Vector& metres) {
    const auto& grid = problem.domain.grid;
    const auto point = scaled(per_metre, metres);
    const auto centre = grid.position(per_axis([&](int axis) { return grid[axis].cell_of(point[axis]); }));
    return std::ranges::any_of(problem.surfaces, [&](const Surface& surface) {
      const auto* shape = surface.shape();
      if (shape == nullptr) return false;
      const auto cover = shape->cover(centre, grid);
      return shape->is_curved() && cover != Cover::widened ? shape->holds(point, grid) : cover != Cover::none;
    });
  };
}

void draw_geometry(const fs::path& path, const Problem& problem) {
  const auto& domain = problem.domain;
  // A whole number of pixels for the shortest link, if they fit.
  const auto grid = domain.grid.with_shortest_link(1);
  const double longest = std::ranges::max(grid.extent());
  const double zoom = std::min(std::max(1.0, std::floor(quick_look_pixels(domain.axes) / longest)), 4096.0 / longest);
  const auto pixels = per_axis([&](int axis) { return std::max(1, static_cast<int>(zoom * grid[axis].length())); });
  int columns = -gap;
  int rows = 0;
  for (const auto& [across, up] : panel_axes(domain.axes)) {
    columns += gap + pixels[across] + 2 * frame;
    rows = std::max(rows, pixels[up] + 2 * frame);
  }

  Picture picture(columns, rows);
  int first_column = 0;
  for (const auto& panel : panel_axes(domain.axes)) {
    for_each_index({pixels[panel.first] + 2 * frame, pixels[panel.second] + 2 * frame, 1}, [&](const Index& place) {
      auto cell = per_axis([&](int axis) { return grid[axis].cell_of(grid[axis].length() / 2, 1e-6); });
      Index beyond{};
      for (const auto& [axis, pixel] : {std::pair{panel.first, place[0] - frame}, {panel.second, place[1] - frame}}) {
        const int inside = std::clamp(pixel, 0, pixels[axis] - 1);
        cell[axis] = grid[axis].cell_of(inside / zoom);
        beyond[axis] = pixel - inside;
      }
      picture.set(first_column + place[0], rows - 1 - place[1], colour_at(problem, cell, beyond));
    });
    first_column += pixels[panel.first] + 2 * frame + gap;
  }
  picture.write(path);
}

}  // namespace thermolb
