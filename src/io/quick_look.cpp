#include "io/quick_look.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "io/picture.hpp"

namespace thermolb {
namespace {

double finite_or_zero(double value) { return std::isfinite(value) ? value : 0; }

/// The integral of the mass flux, along the bottom row and then up each column, as component 0.
Fields stream_function(const Fields& fields) {
  const auto flux = [&](int component, int x, int y) {
    return finite_or_zero(fields.at(density, {x, y, 0}) * fields.at(component, {x, y, 0}));
  };
  const int columns = fields.count[0];
  std::vector<double> psi(fields.points());
  for (int x = 1; x < columns; ++x) psi[x] = psi[x - 1] - (flux(velocity_y, x - 1, 0) + flux(velocity_y, x, 0)) / 2;
  for (int i = columns; i < std::ssize(psi); ++i) {
    psi[i] = psi[i - columns] +
             (flux(velocity_x, i % columns, i / columns - 1) + flux(velocity_x, i % columns, i / columns)) / 2;
  }
  Fields result = fields;
  result.assign(std::move(psi));
  return result;
}

struct Range {
  double low = HUGE_VAL, high = -HUGE_VAL;

  void include(const Fields& fields, int component) {
    for_each_index(fields.count, [&](const Index& point) {
      const double value = fields.at(component, point);
      if (std::isfinite(value)) *this = {std::min(low, value), std::max(high, value)};
    });
  }
};

/// Where a component crosses evenly spaced levels.
struct Contours {
  Fields fields;
  int component;
  Range range;

  /// How much of a pixel the lines cover, from 0 to 1. The neighbours lie one pixel across and one up.
  double cover(const Vector& at, const Vector& across, const Vector& up) const {
    constexpr int lines = 14;
    const auto level = [&](const Vector& position) {
      return lines * (fields.interpolate(component, position) - range.low) / (range.high - range.low);
    };
    const double here = level(at);
    const double pixels_from_line =
        std::abs(here - std::floor(here) - 0.5) / std::hypot(level(across) - here, level(up) - here);
    return std::clamp(finite_or_zero(1.1 - pixels_from_line), 0.0, 1.0);
  }
};

bool is_uniform(const Range& temperatures) {
  return !(temperatures.high - temperatures.low > 1e-6 * temperatures.high);
}

std::optional<Contours> contours_of(const Fields& fields, const Range& temperatures, double resting_speed) {
  if (fields.axes == 3)
    return is_uniform(temperatures) ? std::nullopt : std::optional(Contours{fields, temperature, temperatures});
  Range speeds;
  for (const int component : {velocity_x, velocity_y}) speeds.include(fields, component);
  if (std::max(-speeds.low, speeds.high) <= resting_speed) return std::nullopt;
  Contours streamlines{stream_function(fields), 0, {}};
  streamlines.range.include(streamlines.fields, 0);
  return streamlines;
}

Colour colour_at(const Panel& panel, const std::optional<Contours>& lines, const Range& temperatures, const Vector& at,
                 double pixel) {
  const double t = panel.fields.interpolate(temperature, at);
  if (!std::isfinite(t)) return {120, 120, 120};
  const auto colour =
      colour_of(is_uniform(temperatures) ? 0.5 : (t - temperatures.low) / (temperatures.high - temperatures.low));
  if (!lines) return colour;
  const auto beside = [&](int along) {
    return per_axis([&](int axis) { return at[axis] + (axis == along ? pixel : 0); });
  };
  return mix(colour, {25, 25, 30}, 0.7 * lines->cover(at, beside(panel.across), beside(panel.up)));
}

}  // namespace

void write_quick_look(const fs::path& path, const std::vector<Panel>& panels, const Vector& size,
                      double resting_speed) {
  constexpr int gap = 16;
  const double pixel = std::ranges::max(size) / quick_look_pixels(panels.front().fields.axes);
  const auto pixels =
      per_axis([&](int axis) { return std::max(1, static_cast<int>(std::lround(size[axis] / pixel))); });
  int columns = -gap;
  int rows = 0;
  Range temperatures;
  for (const auto& panel : panels) {
    columns += gap + pixels[panel.across];
    rows = std::max(rows, pixels[panel.up]);
    temperatures.include(panel.fields, temperature);
  }

  Picture picture(columns, rows);
  int first_column = 0;
  for (const auto& panel : panels) {
    const auto lines = contours_of(panel.fields, temperatures, resting_speed);
    const int top_row = (rows + pixels[panel.up]) / 2 - 1;  // the picture's rows run down
    for_each_index({pixels[panel.across], pixels[panel.up], 1}, [&](const Index& place) {
      auto at = scaled(0.5, size);
      at[panel.across] = (place[0] + 0.5) * pixel;
      at[panel.up] = (place[1] + 0.5) * pixel;
      picture.set(first_column + place[0], top_row - place[1], colour_at(panel, lines, temperatures, at, pixel));
    });
    first_column += pixels[panel.across] + gap;
  }
  picture.write(path);
}

}  // namespace thermolb
