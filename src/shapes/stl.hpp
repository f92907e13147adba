#pragma once

#include "shapes/welding.hpp"

namespace thermolb {

inline constexpr std::size_t largest_mesh_file = std::size_t{256} << 20;

/// The triangles of an STL file, binary or text. `file` names it, and opens the message if it is refused.
std::vector<Triangle> read_stl(const std::string& contents, const std::string& file);

}  // namespace thermolb
