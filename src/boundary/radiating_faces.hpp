// Finds a slab's faces on the surfaces, and ties each to the wall or the link that passes its heat.
#pragma once

#include "boundary/geometry.hpp"
#include "boundary/time_signals.hpp"

namespace thermolb {

/// Call it once the geometry has its walls and its links. Until add_radiation(), the lists name a face by its place in
/// the geometry's `face_keys`.
void add_radiating_faces(const Problem& problem, const RunPlan& plan, const SurfaceMap& surfaces,
                         ReductionLayout& slots, TimeSignalList& signals, Geometry& geometry);

}  // namespace thermolb
