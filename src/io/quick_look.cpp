#include "io/quick_look.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "io/colour_bar.hpp"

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
  const auto step_to = [&](int axis, int index) {
    return fields.along[axis].at(index) - fields.along[axis].at(index - 1);
  };
  for (int x = 1; x < columns; ++x)
    psi[x] = psi[x - 1] - step_to(0, x) * (flux(velocity_y, x - 1, 0) + flux(velocity_y, x, 0)) / 2;
  for (int i = columns; i < std::ssize(psi); ++i) {
    const int x = i % columns;
    const int y = i / columns;
    psi[i] = psi[i - columns] + step_to(1, y) * (flux(velocity_x, x, y - 1) + flux(velocity_x, x, y)) / 2;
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

  /// How much of a pixel the lines cover, from 0 to 1, by the component there and one pixel across and up.
  double cover(double here, double across, double up) const {
    const double per_value = 14 / (range.high - range.low);  // lines
    const double level = per_value * (here - range.low);
    const double slope = per_value * std::sqrt((across - here) * (across - here) + (up - here) * (up - here));
    return std::clamp(finite_or_zero(1.1 - std::abs(level - std::floor(level) - 0.5) / slope), 0.0, 1.0);
  }
};

constexpr Colour ink{25, 25, 30};

double speed_at(const Fields& fields, const Vector& at) {
  return magnitude(
      per_axis([&](int axis) { return axis < fields.axes ? fields.interpolate(velocity_along(axis), at) : 0; }));
}

double speed_of(const Fields& fields, const Index& point) {
  return magnitude(per_axis([&](int axis) { return axis < fields.axes ? fields.at(velocity_along(axis), point) : 0; }));
}

double top_speed(const Fields& fields) {
  double top = 0;
  for_each_index(fields.count, [&](const Index& point) { top = std::fmax(top, speed_of(fields, point)); });
  return top;
}

ColourScale scale_of(const std::vector<Panel>& panels, double fastest) {
  Range temperatures;
  for (const auto& panel : panels) temperatures.include(panel.fields, temperature);
  if (temperatures.high - temperatures.low > 1e-6 * temperatures.high)
    return {temperatures.low, temperatures.high, "K"};
  const double uniform = finite_or_zero(temperatures.high);
  return fastest > 0 ? ColourScale{0, fastest, "m/s", true} : ColourScale{uniform, uniform, "K"};
}

std::optional<Contours> contours_of(const Fields& fields, const ColourScale& scale, bool moves) {
  if (fields.axes == 3) {
    if (scale.is_magnitude || scale.low == scale.high) return std::nullopt;
    return Contours{fields, temperature, {scale.low, scale.high}};
  }
  if (!moves) return std::nullopt;
  Contours streamlines{stream_function(fields), 0, {}};
  streamlines.range.include(streamlines.fields, 0);
  return streamlines;
}

/// One panel, at its place in the picture.
struct View {
  const Panel& panel;
  std::optional<Contours> lines;
  Vector middle;
  double pixel;  // m
  Index pixels;  // across and up
  int first_column, bottom_row;

  Vector position(const Index& place) const {
    auto at = middle;
    at[panel.across] = (place[0] + 0.5) * pixel;
    at[panel.up] = (place[1] + 0.5) * pixel;
    return at;
  }

  double line_cover(const Index& place) const {
    if (!lines) return 0;
    const auto at = [&](int across, int up) {
      return lines->fields.interpolate(lines->component, position({place[0] + across, place[1] + up, 0}));
    };
    return lines->cover(at(0, 0), at(1, 0), at(0, 1));
  }

  /// A component along a row of pixels, at the indices of their columns. On a small grid, interpolating each pixel by
  /// itself would take longer than the run.
  std::vector<double> along_row(const Fields& fields, int component, int row,
                                const std::vector<double>& columns) const {
    const int count = fields.count[panel.across];
    std::vector<double> at_nodes(count);
    auto at = position({0, row, 0});
    for (int i = 0; i < count; ++i) {
      at[panel.across] = fields.along[panel.across].at(fields.first[panel.across] + i);
      at_nodes[i] = fields.interpolate(component, at);
    }
    std::vector<double> values(columns.size());
    std::ranges::transform(columns, values.begin(), [&](double index) {
      const int low = static_cast<int>(index);
      const double between = at_nodes[low] + (index - low) * (at_nodes[std::min(low + 1, count - 1)] - at_nodes[low]);
      return std::isnan(between) ? at_nodes[std::lround(index)] : between;
    });
    return values;
  }

  /// What a pixel shows, and whether that is a solid.
  struct Shown {
    double value;
    bool is_solid;
  };

  /// Where a wall passes between the nodes around a pixel, it is interpolated from those on its own side alone.
  std::optional<Shown> beside_wall(const Index& place, const ColourScale& scale, const IsSolid& is_solid) const {
    const auto& fields = panel.fields;
    const auto at = position(place);
    const auto index = per_axis([&](int axis) {
      if (axis >= fields.axes) return 0.0;
      return std::clamp(fields.along[axis].index_of(at[axis]) - fields.first[axis], 0.0, fields.count[axis] - 1.0);
    });
    std::array<double, 2> sums{}, weights{};  // of the fluid, and of the solid
    for_each_index({2, 2, fields.axes - 1}, [&](const Index& corner) {
      const auto node = per_axis(
          [&](int axis) { return std::min(static_cast<int>(index[axis]) + corner[axis], fields.count[axis] - 1); });
      double weight = 1;
      for (int axis = 0; axis < most_axes; ++axis) weight *= 1.001 - std::abs(index[axis] - node[axis]);
      const int side = std::isnan(fields.at(density, node)) ? 1 : 0;
      sums.at(side) += weight * (scale.is_magnitude ? speed_of(fields, node) : fields.at(temperature, node));
      weights.at(side) += weight;
    });
    if (weights[0] == 0 || weights[1] == 0) return std::nullopt;
    const bool is_within = is_solid(at);
    return Shown{is_within ? sums[1] / weights[1] : sums[0] / weights[0], is_within};
  }

  void paint(Picture& picture, const ColourScale& scale, const IsSolid& is_solid) const {
    const auto& fields = panel.fields;
    std::vector<double> columns(pixels[0] + 1);
    for (int i = 0; i <= pixels[0]; ++i) {
      const double index = fields.along[panel.across].index_of((i + 0.5) * pixel) - fields.first[panel.across];
      columns[i] = std::clamp(index, 0.0, fields.count[panel.across] - 1.0);
    }
    const auto levels_in = [&](int row) {
      return lines ? along_row(lines->fields, lines->component, row, columns) : std::vector<double>{};
    };
    auto above = levels_in(0);
    for (int row = 0; row < pixels[1]; ++row) {
      const auto levels = std::exchange(above, levels_in(row + 1));
      const auto temperatures = along_row(fields, temperature, row, columns);
      const auto densities = along_row(fields, density, row, columns);
      for (int i = 0; i < pixels[0]; ++i) {
        const Shown at_nodes{scale.is_magnitude ? speed_at(fields, position({i, row, 0})) : temperatures[i],
                             std::isnan(densities[i])};
        const auto [value, is_within] =
            is_solid ? beside_wall({i, row, 0}, scale, is_solid).value_or(at_nodes) : at_nodes;
        const double cover = lines ? lines->cover(levels[i], levels[i + 1], above[i]) : 0;
        const double shade = is_within ? 0.25 : 0.7 * cover;
        picture.set(first_column + i, bottom_row - row,
                    std::isfinite(value) ? mix(scale.colour(value), ink, shade) : Colour{120, 120, 120});
      }
    }
  }

  /// In two dimensions on the streamline nearest to the middle of a box of pixels, and otherwise at that middle.
  std::optional<Index> arrow_place(const Index& first, const Index& box) const {
    if (panel.fields.axes == 3) return Index{first[0] + box[0] / 2, first[1] + box[1] / 2, 0};
    std::optional<Index> best;
    double nearest = HUGE_VAL;
    for_each_index(box, [&](const Index& within) {
      const Index place{first[0] + within[0], first[1] + within[1], 0};
      const double distance = std::pow(2 * within[0] - box[0], 2) + std::pow(2 * within[1] - box[1], 2);
      if (distance >= nearest || line_cover(place) < 0.8 || std::isnan(speed_at(panel.fields, position(place)))) return;
      nearest = distance;
      best = place;
    });
    return best;
  }

  void draw_arrows(Picture& picture, double least_speed) const {
    const int spacing = panel.fields.axes == 3 ? 40 : 100;
    const auto boxes = per_axis([&](int axis) { return std::max(1, pixels[axis] / spacing); });
    const auto box = per_axis([&](int axis) { return pixels[axis] / boxes[axis]; });
    for_each_index(boxes, [&](const Index& which) {
      const auto place = arrow_place(per_axis([&](int axis) { return which[axis] * pixels[axis] / boxes[axis]; }), box);
      if (!place) return;
      const auto part = [&](int axis) { return panel.fields.interpolate(velocity_along(axis), position(*place)); };
      if (!(std::hypot(part(panel.across), part(panel.up)) > least_speed)) return;
      const double heading = std::atan2(-part(panel.up), part(panel.across));
      const Spot tip{first_column + (*place)[0] + 0.5, bottom_row - (*place)[1] + 0.5};
      for (const double barb : {heading - 0.45, heading + 0.45})
        picture.stroke(tip, {tip[0] - 9 * std::cos(barb), tip[1] - 9 * std::sin(barb)}, 1.6, ink);
    });
  }
};

}  // namespace

void write_quick_look(const fs::path& path, const std::vector<Panel>& panels, const Vector& size, double resting_speed,
                      const IsSolid& is_solid) {
  constexpr int gap = 16;
  const double pixel = std::ranges::max(size) / quick_look_pixels(panels.front().fields.axes);
  const auto pixels =
      per_axis([&](int axis) { return std::max(1, static_cast<int>(std::lround(size[axis] / pixel))); });
  int columns = -gap;
  int rows = colour_bar_height;
  double fastest = 0;
  for (const auto& panel : panels) {
    columns += gap + pixels[panel.across];
    rows = std::max(rows, pixels[panel.up]);
    fastest = std::max(fastest, top_speed(panel.fields));
  }
  const bool moves = fastest > resting_speed && std::isfinite(fastest);
  const auto scale = scale_of(panels, moves ? fastest : 0);

  Picture picture(columns + colour_bar_width, rows);
  int first_column = 0;
  for (const auto& panel : panels) {
    const View view{panel,
                    contours_of(panel.fields, scale, moves),
                    scaled(0.5, size),
                    pixel,
                    {pixels[panel.across], pixels[panel.up], 1},
                    first_column,
                    (rows + pixels[panel.up]) / 2 - 1};
    view.paint(picture, scale, is_solid);
    if (moves) view.draw_arrows(picture, (panel.fields.axes == 3 ? 0.03 : 0.001) * fastest);
    first_column += pixels[panel.across] + gap;
  }
  draw_colour_bar(picture, columns, rows, scale);
  picture.write(path);
}

}  // namespace thermolb
