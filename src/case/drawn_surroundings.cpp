#include "case/drawn_surroundings.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace thermolb {

DrawnSurroundings::DrawnSurroundings(const Problem& problem, int surface) : problem_(problem), surface_(surface) {
  const auto& own = problem.surfaces[surface].bounds;
  for (int i = 0; i < std::ssize(problem.surfaces); ++i) {
    const auto& other = problem.surfaces[i].bounds;
    const auto is_far = per_axis([&](int axis) {
      const double margin = 2 * problem.domain.grid[axis].largest_width();
      return !problem.domain.periodic[axis] &&
             (other.from[axis] > own.to[axis] + margin || other.to[axis] < own.from[axis] - margin);
    });
    if (std::ranges::count(is_far, true) == 0) near_.push_back(i);
  }
}

int DrawnSurroundings::obstacle_at(const Vector& point) const {
  for (auto index = near_.rbegin(); index != near_.rend(); ++index) {
    const auto& other = problem_.surfaces[*index];
    const auto is_within = per_axis(
        [&](int axis) { return other.bounds.from[axis] <= point[axis] && point[axis] <= other.bounds.to[axis]; });
    if (other.is_obstacle() && std::ranges::count(is_within, false) == 0 &&
        other.shape()->holds(point, problem_.domain.grid))
      return *index;
  }
  return Problem::no_surface;
}

bool DrawnSurroundings::takes_its_heat(int neighbour) const {
  return neighbour == Problem::no_surface ||
         (!problem_.surfaces[surface_].conductor() && problem_.surfaces[neighbour].conductor());
}

std::optional<Vector> DrawnSurroundings::in_domain(const Vector& point) const {
  const auto& domain = problem_.domain;
  const auto image = domain.grid.nearest_image(point, scaled(0.5, domain.extent));
  for (int axis = 0; axis < domain.axes; ++axis) {
    if (image[axis] < 0 || image[axis] > domain.extent[axis]) return std::nullopt;
  }
  return image;
}

std::vector<SurfaceElement> DrawnSurroundings::open_elements() const {
  std::vector<SurfaceElement> open;
  for (const auto& element : problem_.surfaces[surface_].shape()->elements(problem_.domain.grid)) {
    const auto front = in_domain(element.point(1));
    const auto back = in_domain(element.point(-1));
    if (!front || !back) continue;
    const int ahead = obstacle_at(*front);
    const int behind = obstacle_at(*back);
    if (behind == surface_ && takes_its_heat(ahead)) open.push_back({*front, element.offset, element.area});
    if (ahead == surface_ && takes_its_heat(behind)) open.push_back({*back, scaled(-1, element.offset), element.area});
  }
  return open;
}

double DrawnSurroundings::area_open_to_cells(const std::vector<SurfaceElement>& elements) const {
  const auto& grid = problem_.domain.grid;
  const auto cell_at = [&](const Vector& point) {
    return per_axis([&](int axis) { return std::clamp(grid[axis].cell_of(point[axis]), 0, grid[axis].cells() - 1); });
  };
  std::map<Index, bool> known;
  const auto is_open = [&](const Vector& point) {
    const auto [cell, is_new] = known.try_emplace(cell_at(point));
    if (is_new) cell->second = takes_its_heat(problem_.obstacle_at(grid.position(cell->first)));
    return cell->second;
  };
  // The cell of an open element may be solid. The way along its normal then reaches an open one before any solid.
  const auto leads_to_open_cell = [&](const SurfaceElement& element) {
    constexpr int steps = 16;
    const auto normal = scaled(1 / magnitude(element.offset), element.offset);
    const auto cell = cell_at(in_domain(element.middle).value_or(element.middle));
    double width = 0;
    for (int axis = 0; axis < most_axes; ++axis) width += std::abs(normal[axis]) * grid[axis].width(cell[axis]);
    for (int step = 0; step <= steps; ++step) {
      const auto point = in_domain(difference(element.middle, scaled(-width * step / steps, normal)));
      if (!point) return false;
      if (is_open(*point)) return true;
      if (step > 0 && !takes_its_heat(obstacle_at(*point))) return false;
    }
    return false;
  };
  double sum = 0;
  for (const auto& element : elements) sum += leads_to_open_cell(element) ? element.area : 0;
  return sum;
}

}  // namespace thermolb
