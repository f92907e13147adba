#pragma once

#include "shapes/triangle_surface.hpp"

namespace thermolb {

inline constexpr std::size_t largest_mesh_file = std::size_t{256} << 20;

/// The triangles of an STL file, binary or text. `subject` opens the message if it is refused.
std::vector<TriangleSurface::Triangle> read_stl(const std::string& contents, const std::string& file,
                                                const std::string& subject);

}  // namespace thermolb
