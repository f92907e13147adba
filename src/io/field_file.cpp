#include "io/field_file.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "io/hdf5_file.hpp"

namespace thermolb {
namespace {

/// XDMF readers need a third part of each vector, also where it is zero.
std::size_t width_of(const StoredField& quantity) { return quantity.is_vector ? 3 : 1; }

std::size_t stored_bytes(const StoredField& quantity, const Fields& fields) {
  return std::max(quantity.scalar_bytes, fields.raw.scalar_bytes());
}

/// What is to be written, each with the fields that hold it.
std::vector<std::pair<StoredField, const Fields*>> contents_of(const Fields& fields, const FieldFileOptions& options) {
  std::vector<std::pair<StoredField, const Fields*>> contents;
  for (const auto& quantity : quantities) {
    if (options.names.empty() || std::ranges::count(options.names, quantity.name) > 0)
      contents.emplace_back(quantity, &fields);
  }
  for (const auto& quantity : fluctuations) {
    if (options.fluctuation) contents.emplace_back(quantity, &*options.fluctuation);
  }
  return contents;
}

/// Written with the first vector. Returns its name.
std::string component_coordinate(Hdf5File& file) {
  constexpr const char* name = "component";
  if (file.has(name)) return name;
  constexpr std::array<std::uint8_t, 3> parts{0, 1, 2};
  file.write(name, {parts.size()}, parts.data(), Hdf5File::Element::byte);
  file.label(name, "units", "1");
  file.label(name, "long_name", "part of a vector: 0 along x, 1 along y, 2 along z");
  file.make_coordinate(name);
  return name;
}

/// As the CF conventions have them. The file's attribute makes xarray take them for coordinates.
void write_cell_bounds(Hdf5File& file, const Fields& fields) {
  if (fields.along[0].cell_bounds().empty()) return;
  constexpr const char* side = "face";
  constexpr std::array<std::uint8_t, 2> sides{0, 1};
  file.write(side, {sides.size()}, sides.data(), Hdf5File::Element::byte);
  file.label(side, "units", "1");
  file.label(side, "long_name", "face of a cell: 0 the lower, 1 the upper");
  file.make_coordinate(side);
  std::vector<std::string> names;
  for (int axis = 0; axis < fields.axes; ++axis) {
    const auto& name = names.emplace_back(std::string(axis_names[axis]) + "_bounds");
    const auto& bounds = fields.along[axis].cell_bounds();
    file.write(name, {bounds.size() / 2, 2}, bounds.data(), Hdf5File::Element::real64);
    file.label(name, "units", "m");
    file.set_dimensions(name, {axis_names[axis], side});
    file.label(axis_names[axis], "bounds", name);
  }
  file.label(".", "coordinates", joined(names, " "));
}

void write_header(Hdf5File& file, const Fields& fields, const FieldFileOptions& options) {
  file.set("format", "thermolb-fields");
  file.set("format_version", field_format_version);
  file.set("program_version", version());
  file.set("title", options.title);
  file.set("case", options.case_text);
  file.set("step", fields.step);
  file.set("time", fields.time);
  if (const auto spacing = common_spacing(fields.along, fields.axes)) file.set("spacing", *spacing);
  for (const auto& [name, number] : options.numbers) file.set(name, number);
  Hdf5File::Shape points;
  std::vector<std::string> dimensions;
  for (int a = 0; a < fields.axes; ++a) {
    const char* name = axis_names[a];
    const auto& axis = fields.along[a];
    points.insert(points.begin(), axis.size());
    const auto& coordinates = axis.positions();
    file.write(name, {coordinates.size()}, coordinates.data(), Hdf5File::Element::real64);
    file.label(name, "units", "m");
    // Not as a label: VTK's CF reader would then take X and Y for longitude and latitude.
    file.set("axis", std::string(1, static_cast<char>('X' + a)), name);
    file.make_coordinate(name);
    dimensions.insert(dimensions.begin(), name);
  }
  write_cell_bounds(file, fields);
  for (const auto& [quantity, source] : contents_of(fields, options)) {
    auto shape = points;
    auto names = dimensions;
    if (quantity.is_vector) {
      shape.push_back(width_of(quantity));
      names.push_back(component_coordinate(file));
    }
    file.create(quantity.name, shape, Hdf5File::real_of_size(stored_bytes(quantity, fields)), options.compression);
    file.label(quantity.name, "units", quantity.units);
    file.set_dimensions(quantity.name, names);
  }
}

template <class Scalar, class Stored = Scalar>
void write_values(Hdf5File& file, const Fields& fields, const StoredField& quantity) {
  const std::size_t width = width_of(quantity);
  const int last = fields.axes - 1;
  const int layers = fields.count[last];
  if (layers == 0) return;
  const std::size_t layer_points = fields.points() / layers;
  const int batch = std::clamp(static_cast<int>((1 << 17) / layer_points), 1, layers);
  std::vector<Stored> values(width * batch * layer_points);
  for (int first = 0; first < layers; first += batch) {
    const std::size_t count = std::min(batch, layers - first);
    for (int part = 0; part < (quantity.is_vector ? fields.axes : 1); ++part) {
      const int component = quantity.parts[part];
      const double offset = fields.offset.at(component);
      const double scale = fields.scale.at(component);
      const auto* raw =
          reinterpret_cast<const Scalar*>(fields.raw.bytes()) + component * fields.points() + first * layer_points;
      for (std::size_t i = 0; i < count * layer_points; ++i)
        values[i * width + part] = static_cast<Stored>(offset + scale * raw[i]);
    }
    file.write_rows(quantity.name, fields.first[last] + first, count, values.data(),
                    Hdf5File::real_of_size(sizeof(Stored)));
  }
}

}  // namespace

void write_field_file(const fs::path& path, const Fields& fields, const FieldFileOptions& options, const Ranks& ranks) {
  write_atomically(path, ranks, [&](const fs::path& partial) {
    Hdf5File file(partial, ranks.is_root() ? Hdf5File::Mode::create : Hdf5File::Mode::update);
    if (ranks.is_root()) write_header(file, fields, options);
    for (const auto& [quantity, source] : contents_of(fields, options)) {
      const auto from_single =
          stored_bytes(quantity, fields) == sizeof(float) ? write_values<float> : write_values<float, double>;
      (fields.raw.scalar_bytes() == sizeof(float) ? from_single : write_values<double>)(file, *source, quantity);
    }
    file.close();
  });
}

FieldFileIndex read_field_index(const fs::path& path) {
  const Hdf5File file(path, Hdf5File::Mode::read);
  const double format = file.number("format_version");
  if (std::isnan(format) || !file.has("x")) fail("{} is not a thermolb field file", path.string());
  if (format > field_format_version)
    fail("{} has format version {}, which needs a newer thermolb", path.string(), format);
  FieldFileIndex index{
      path, file.has("z") ? 3 : 2, {}, static_cast<std::int64_t>(file.number("step")), file.number("time"), {}};
  for (int axis = 0; axis < index.axes; ++axis) {
    const char* name = axis_names[axis];
    const int points = static_cast<int>(file.shape(name)[0]);
    auto positions = file.read_rows(name, 0, points);
    const double spacing = file.number("spacing");
    index.along[axis] = std::isnan(spacing) ? PointAxis(std::move(positions))
                                            : PointAxis::evenly_spaced(positions.at(0), spacing, points);
  }
  for (const auto& quantity : quantities) {
    if (!file.has(quantity.name)) continue;
    index.quantities.emplace_back(quantity).scalar_bytes = file.element_bytes(quantity.name);
  }
  return index;
}

double read_field_attribute(const fs::path& path, const std::string& name) {
  return Hdf5File(path, Hdf5File::Mode::read).number(name);
}

Fields read_field_layers(const FieldFileIndex& index, int first, int layers) {
  const Hdf5File file(index.path, Hdf5File::Mode::read);
  Fields fields{.axes = index.axes,
                .along = index.along,
                .count = per_axis([&](int axis) { return index.along[axis].size(); }),
                .step = index.step,
                .time = index.time};
  fields.first[index.axes - 1] = first;
  fields.count[index.axes - 1] = layers;
  std::vector<double> values(fields.components() * fields.points(), NAN);
  for (const auto& quantity : index.quantities) {
    const auto stored = file.read_rows(quantity.name, first, layers);
    for (std::size_t i = 0; i < fields.points(); ++i) {
      for (int part = 0; part < (quantity.is_vector ? index.axes : 1); ++part)
        values[quantity.parts[part] * fields.points() + i] = stored.at(i * width_of(quantity) + part);
    }
  }
  fields.assign(std::move(values));
  return fields;
}

}  // namespace thermolb
