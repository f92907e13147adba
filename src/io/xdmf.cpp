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

/// Always a 3D mesh, in z, y, x order: ParaView's readers put a 2D mesh in the wrong plane.
std::string grid_element(const FieldFileIndex& file, const fs::path& folder) {
  const auto& [x, y, z] = file.along;
  const auto dimensions = fmt::format("{} {} {}", z.size(), y.size(), x.size());
  auto text = fmt::format(R"(      <Grid Name="step {0}" GridType="Uniform">
        <Time Value="{1}"/>
        <Topology TopologyType="3DCoRectMesh" Dimensions="{2}"/>
        <Geometry GeometryType="ORIGIN_DXDYDZ">
          <DataItem Dimensions="3" NumberType="Float" Precision="8" Format="XML">{6} {3} {4}</DataItem>
          <DataItem Dimensions="3" NumberType="Float" Precision="8" Format="XML">{5} {5} {5}</DataItem>
        </Geometry>
)",
                          file.step, file.time, dimensions, y.at(0), x.at(0), x.spacing().value(), z.at(0));
  for (const auto& quantity : file.quantities) {
    text +=
        fmt::format(R"(        <Attribute Name="{0}" AttributeType="{1}" Center="Node">
          <DataItem Dimensions="{2}{3}" NumberType="Float" Precision="{4}" Format="HDF">{5}:/{0}</DataItem>
        </Attribute>
)",
                    quantity.name, quantity.is_vector ? "Vector" : "Scalar", dimensions, quantity.is_vector ? " 3" : "",
                    quantity.scalar_bytes, escaped(file.path.lexically_relative(folder).string()));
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
