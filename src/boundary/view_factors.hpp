// View factors between facets, by casting rays, and what reflections make of them.
#pragma once

#include "base/linear_algebra.hpp"
#include "boundary/facets.hpp"

namespace thermolb {

/// X_ij = A_i F_ij, for facets of these areas. It is symmetric, and each row sums to its area.
Matrix<double> direct_exchange_areas(const Problem& problem, const std::vector<SurfaceFace>& faces,
                                     const SurfaceMesh& mesh, const Facets& facets, const std::vector<double>& areas);

/// Hottel's S, with all reflections: the facet i gains the sum of S_ij (E_j - E_i). It is symmetric.
Matrix<double> total_exchange_areas(const Matrix<double>& direct, const std::vector<double>& areas,
                                    const std::vector<double>& emissivities);

}  // namespace thermolb
