// Joins the slabs' faces into one enclosure, and gives the lattice its exchange areas.
#pragma once

#include "boundary/geometry.hpp"

namespace thermolb {

/// Each rank passes the geometry of its own slab.
void add_radiation(const Problem& problem, const RunPlan& plan, Geometry& geometry, const Ranks& ranks);

/// It finds the same faults, and casts no ray.
void count_facets(const Problem& problem, Geometry& geometry, const Ranks& ranks);

}  // namespace thermolb
