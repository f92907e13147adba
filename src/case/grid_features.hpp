#pragma once

#include "base/axis_mapping.hpp"
#include "case/surface.hpp"

namespace thermolb {

/// Whether a wall or a patch has a boundary layer. A plane of symmetry and a vent have none.
bool has_boundary_layer(const Surface& wall);

/// Cells are narrowest at such walls, at the edges of patches, at the sides of boxes, and all across other shapes.
/// Faces lie on those edges and sides, and on the ends of cylinders.
std::vector<AxisFeatures> grid_features(const Domain& domain, const std::vector<Surface>& surfaces);

}  // namespace thermolb
