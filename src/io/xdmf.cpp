#include "io/xdmf.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace thermolb {
namespace {

std::string escaped(const std::string& text) {
  std::string out;
  for (const char c : text) {
    if (c == '<' || c == '>' || c == '&' || c == '"' || c == '\'') {
      out += fmt::format("&#{};", static_cast<int>(c));
    } else {
      out += static_cast<unsigned char>(c) < ' ' ? ' ' : c;  // XML has no way to write most control characters
    }
  }
  return out;
}

/// Always a 3D mesh: ParaView's readers put a 2D mesh in the wrong plane. Evenly spaced points make an image, which
/// they draw faster.
std::string mesh_elements(const FieldFileIndex& file, const std::string& dimensions, const std::string& link) {
  const auto& [x, y, z] = file.along;
  if (const auto spacing = common_spacing(file.along, file.axes)) {
    return fmt::format(R"(        <Topology TopologyType="3DCoRectMesh" Dimensions="{0}"/>
        <Geometry GeometryType="ORIGIN_DXDYDZ">
          <DataItem Dimensions="3" NumberType="Float" Precision="8" Format="XML">{1} {2} {3}</DataItem>
          <DataItem Dimensions="3" NumberType="Float" Precision="8" Format="XML">{4} {4} {4}</DataItem>
        </Geometry>
)",
                       dimensions, z.at(0), y.at(0), x.at(0), *spacing);
  }
  std::string coordinates;
  for (int axis = 0; axis < most_axes; ++axis) {
    const bool is_stored = axis < file.axes;
    coordinates += fmt::format(
        R"(          <DataItem Dimensions="{}" NumberType="Float" Precision="8" Format="{}">{}</DataItem>
)",
        file.along[axis].size(), is_stored ? "HDF" : "XML", is_stored ? link + ":/" + axis_names[axis] : "0");
  }
  return fmt::format(R"(        <Topology TopologyType="3DRectMesh" Dimensions="{}"/>
        <Geometry GeometryType="VXVYVZ">
{}        </Geometry>
)",
                     dimensions, coordinates);
}

/// A plane's array lacks the mesh's first dimension. VTK can stride through it only as a hyperslab that has it.
std::string data_element(const FieldFileIndex& file, const StoredField& quantity, const std::string& link) {
  std::vector<int> shape;
  for (int axis = file.axes - 1; axis >= 0; --axis) shape.push_back(file.along[axis].size());
  if (quantity.is_vector) shape.push_back(3);
  const auto counts = fmt::format("{}", fmt::join(shape, " "));
  const auto number = fmt::format(R"(NumberType="Float" Precision="{}")", quantity.scalar_bytes);
  auto array = fmt::format(R"(<DataItem Dimensions="{}" {} Format="HDF">{}:/{}</DataItem>)", counts, number, link,
                           quantity.name);
  if (file.axes == most_axes) return array;
  return fmt::format(R"(<DataItem ItemType="HyperSlab" Dimensions="1 {0}" {1}>
            <DataItem Dimensions="3 {2}" Format="XML">{3} {4} {0}</DataItem>
            {5}
          </DataItem>)",
                     counts, number, shape.size(), fmt::join(std::vector(shape.size(), 0), " "),
                     fmt::join(std::vector(shape.size(), 1), " "), array);
}

std::string grid_element(const FieldFileIndex& file, const fs::path& folder) {
  const auto& [x, y, z] = file.along;
  const auto dimensions = fmt::format("{} {} {}", z.size(), y.size(), x.size());
  const auto link = escaped(file.path.lexically_relative(folder).string());
  auto text = fmt::format(R"(      <Grid Name="step {}" GridType="Uniform">
        <Time Value="{}"/>
{})",
                          file.step, file.time, mesh_elements(file, dimensions, link));
  for (const auto& quantity : file.quantities) {
    text += fmt::format(R"(        <Attribute Name="{}" AttributeType="{}" Center="Node">
          {}
        </Attribute>
)",
                        quantity.name, quantity.is_vector ? "Vector" : "Scalar", data_element(file, quantity, link));
  }
  return text + "      </Grid>\n";
}

}  // namespace

void write_xdmf(const fs::path& path, const std::string& title, const std::vector<FieldFileIndex>& series) {
  std::string grids;
  for (const auto& file : series) grids += grid_element(file, path.parent_path());
  write_text(path, fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<Xdmf Version="2.0">
  <Domain>
    <Grid Name="{}" GridType="Collection" CollectionType="Temporal">
{}    </Grid>
  </Domain>
</Xdmf>
)",
                               escaped(title), grids));
}

}  // namespace thermolb
