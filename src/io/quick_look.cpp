#include "io/quick_look.hpp"

#include <png.h>

#include <algorithm>
#include <cerrno>
#include <cmath>

namespace thermolb {
namespace {

using Colour = std::array<double, 3>;

Colour mix(const Colour& a, const Colour& b, double share) {
  return {std::lerp(a[0], b[0], share), std::lerp(a[1], b[1], share), std::lerp(a[2], b[2], share)};
}

Colour colour_of(double fraction) {
  constexpr std::array<Colour, 7> stops{
      {{20, 50, 140}, {60, 130, 200}, {160, 205, 230}, {247, 244, 235}, {250, 190, 125}, {225, 95, 55}, {150, 15, 35}}};
  const double place = std::clamp(fraction, 0.0, 1.0) * (stops.size() - 1);
  const auto stop = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  return mix(stops.at(stop), stops.at(stop + 1), place - static_cast<double>(stop));
}

double finite_or_zero(double value) { return std::isfinite(value) ? value : 0; }

/// The integral of the mass flux, along the bottom row and then up each column, as component 0.
Fields stream_function(const Fields& fields) {
  const auto flux = [&](int component, int x, int y) {
    return finite_or_zero(fields.at(density, x, y) * fields.at(component, x, y));
  };
  const int columns = fields.x.points;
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

std::pair<double, double> range_of(const Fields& fields, int component) {
  std::pair range{HUGE_VAL, -HUGE_VAL};
  for (int y = 0; y < fields.rows; ++y) {
    for (int x = 0; x < fields.x.points; ++x) {
      const double value = fields.at(component, x, y);
      if (std::isfinite(value)) range = {std::min(range.first, value), std::max(range.second, value)};
    }
  }
  return range;
}

}  // namespace

void write_quick_look(const fs::path& path, const Fields& fields, double width, double height, double resting_speed) {
  constexpr int streamlines = 14;
  const double pixel = std::max(width, height) / quick_look_pixels;
  const int columns = std::max(1, static_cast<int>(std::lround(width / pixel)));
  const int rows = std::max(1, static_cast<int>(std::lround(height / pixel)));
  const auto [coldest, hottest] = range_of(fields, temperature);
  const auto psi = stream_function(fields);
  const auto psi_range = range_of(psi, 0);
  const auto level = [&](double x, double y) {
    return streamlines * (psi.interpolate(0, x, y) - psi_range.first) / (psi_range.second - psi_range.first);
  };
  bool moving = false;
  for (const int component : {velocity_x, velocity_y}) {
    const auto [low, high] = range_of(fields, component);
    moving = moving || std::max(-low, high) > resting_speed;
  }

  std::vector<png_byte> bytes;
  for (int i = 0; i < rows * columns; ++i) {
    const int row = rows - 1 - i / columns;
    const double x = (i % columns + 0.5) * pixel;
    const double y = (row + 0.5) * pixel;
    const double t = fields.interpolate(temperature, x, y);
    Colour colour{120, 120, 120};
    if (std::isfinite(t))
      colour = colour_of(hottest - coldest > 1e-6 * hottest ? (t - coldest) / (hottest - coldest) : 0.5);
    if (std::isfinite(t) && moving) {
      const double here = level(x, y);
      const double per_pixel = std::hypot(level(x + pixel, y) - here, level(x, y + pixel) - here);
      const double pixels_from_line = std::abs(here - std::floor(here) - 0.5) / per_pixel;
      colour = mix(colour, {25, 25, 30}, 0.7 * std::clamp(finite_or_zero(1.1 - pixels_from_line), 0.0, 1.0));
    }
    for (const double channel : colour) bytes.push_back(static_cast<png_byte>(std::lround(channel)));
  }

  write_atomically(path, alone(), [&](const fs::path& partial) {
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    image.width = columns;
    image.height = rows;
    image.format = PNG_FORMAT_RGB;
    image.flags = PNG_IMAGE_FLAG_FAST;
    if (png_image_write_to_file(&image, partial.c_str(), 0, bytes.data(), 0, nullptr) == 0) fail_to_write(path, errno);
  });
}

}  // namespace thermolb
