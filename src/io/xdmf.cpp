#include "io/xdmf.hpp"

#include <fmt/core.h>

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

std::string grid_element(const FieldFileIndex& file, const fs::path& folder) {
  const auto& [x, y, z] = file.along;
  const auto dimensions = fmt::format("{} {} {}", z.size(), y.size(), x.size());
  const auto link = escaped(file.path.lexically_relative(folder).string());
  auto text = fmt::format(R"(      <Grid Name="step {}" GridType="Uniform">
        <Time Value="{}"/>
{})",
                          file.step, file.time, mesh_elements(file, dimensions, link));
  for (const auto& quantity : file.quantities) {
    text += fmt::format(R"(        <Attribute Name="{0}" AttributeType="{1}" Center="Node">
          <DataItem Dimensions="{2}{3}" NumberType="Float" Precision="{4}" Format="HDF">{5}:/{0}</DataItem>
        </Attribute>
)",
                        quantity.name, quantity.is_vector ? "Vector" : "Scalar", dimensions,
                        quantity.is_vector ? " 3" : "", quantity.scalar_bytes, link);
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
