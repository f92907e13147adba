#include "io/field_file.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/version.hpp"
#include "io/hdf5_file.hpp"

namespace thermolb {
namespace {

/// Vectors have a third component, which is zero, because XDMF readers need it.
std::size_t width_of(const Quantity& quantity) { return quantity.is_vector ? 3 : 1; }

bool is_wanted(const Quantity& quantity, const FieldFileOptions& options) {
  return options.names.empty() || std::count(options.names.begin(), options.names.end(), quantity.name) > 0;
}

void write_header(Hdf5File& file, const Fields& fields, const FieldFileOptions& options) {
  file.set("format", "thermolb-fields");
  file.set("format_version", field_format_version);
  file.set("program_version", version());
  file.set("title", options.title);
  file.set("case", options.case_text);
  file.set("step", fields.step);
  file.set("time", fields.time);
  file.set("spacing", fields.x.spacing);
  for (const auto& [name, number] : options.numbers) file.set(name, number);
  for (const auto& [name, axis] : {std::pair{"x", fields.x}, {"y", fields.y}}) {
    std::vector<double> coordinates(axis.points);
    for (int i = 0; i < axis.points; ++i) coordinates[i] = axis.at(i);
    file.write(name, {coordinates.size()}, coordinates.data(), Hdf5File::Element::real64);
    file.set("units", "m", name);
  }
  for (const auto& quantity : quantities) {
    if (!is_wanted(quantity, options)) continue;
    Hdf5File::Shape shape{static_cast<std::size_t>(fields.y.points), static_cast<std::size_t>(fields.x.points)};
    if (quantity.is_vector) shape.push_back(width_of(quantity));
    file.create(quantity.name, shape, Hdf5File::real_of_size(fields.raw.scalar_bytes()), options.compression);
    file.set("units", quantity.units, quantity.name);
  }
}

template <class Scalar>
void write_values(Hdf5File& file, const Fields& fields, const Quantity& quantity) {
  const std::size_t width = width_of(quantity);
  const int batch = std::clamp((1 << 20) / fields.x.points, 1, std::max(fields.rows, 1));
  std::vector<Scalar> values(width * batch * fields.x.points);
  for (int first = 0; first < fields.rows; first += batch) {
    const std::size_t rows = std::min(batch, fields.rows - first);
    for (int part = 0; part < (quantity.is_vector ? 2 : 1); ++part) {
      const int component = quantity.first + part;
      const double offset = fields.offset.at(component);
      const double scale = fields.scale.at(component);
      const auto* raw = reinterpret_cast<const Scalar*>(fields.raw.bytes()) + component * fields.points() +
                        static_cast<std::size_t>(first) * fields.x.points;
      for (std::size_t i = 0; i < rows * fields.x.points; ++i)
        values[i * width + part] = static_cast<Scalar>(offset + scale * raw[i]);
    }
    file.write_rows(quantity.name, fields.first_row + first, rows, values.data(),
                    Hdf5File::real_of_size(sizeof(Scalar)));
  }
}

}  // namespace

void write_field_file(const fs::path& path, const Fields& fields, const FieldFileOptions& options, const Ranks& ranks) {
  write_atomically(path, ranks, [&](const fs::path& partial) {
    Hdf5File file(partial, ranks.is_root() ? Hdf5File::Mode::create : Hdf5File::Mode::update);
    if (ranks.is_root()) write_header(file, fields, options);
    for (const auto& quantity : quantities) {
      if (is_wanted(quantity, options))
        (fields.raw.scalar_bytes() == sizeof(float) ? write_values<float> : write_values<double>)(file, fields,
                                                                                                  quantity);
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
  const auto axis = [&](const char* name) {
    return Axis{file.read_rows(name, 0, 1).at(0), file.number("spacing"), static_cast<int>(file.shape(name)[0])};
  };
  FieldFileIndex index{path, axis("x"), axis("y"), static_cast<std::int64_t>(file.number("step")), file.number("time"),
                       0,    {}};
  for (const auto& quantity : quantities) {
    if (!file.has(quantity.name)) continue;
    index.quantities.push_back(quantity);
    index.scalar_bytes = file.element_bytes(quantity.name);
  }
  return index;
}

double read_field_attribute(const fs::path& path, const std::string& name) {
  return Hdf5File(path, Hdf5File::Mode::read).number(name);
}

Fields read_field_rows(const FieldFileIndex& index, int first_row, int rows) {
  const Hdf5File file(index.path, Hdf5File::Mode::read);
  Fields fields{
      .x = index.x, .y = index.y, .first_row = first_row, .rows = rows, .step = index.step, .time = index.time};
  std::vector<double> values(component_count * fields.points(), NAN);
  for (const auto& quantity : index.quantities) {
    const auto stored = file.read_rows(quantity.name, first_row, rows);
    for (std::size_t i = 0; i < fields.points(); ++i) {
      for (int part = 0; part < (quantity.is_vector ? 2 : 1); ++part)
        values[(quantity.first + part) * fields.points() + i] = stored.at(i * width_of(quantity) + part);
    }
  }
  fields.assign(std::move(values));
  return fields;
}

}  // namespace thermolb
