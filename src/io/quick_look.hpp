#pragma once

#include "base/fields.hpp"
#include "io/files.hpp"

namespace thermolb {

inline constexpr int quick_look_pixels = 800;

/// A PNG of the temperature, from blue at its lowest to red at its highest, with streamlines unless the fluid is slower
/// than `resting_speed` everywhere. Solids are grey. The fields must be whole.
void write_quick_look(const fs::path& path, const Fields& fields, double width, double height, double resting_speed);

}  // namespace thermolb
