// The few dense problems that the program solves. Eigen is slow to compile, so linear_algebra.cpp alone includes it.
#pragma once

#include <complex>
#include <vector>

namespace thermolb {

/// A square matrix, row by row.
template <class Entry>
using Matrix = std::vector<std::vector<Entry>>;

/// By LU decomposition with partial pivoting. The solution of a singular system is not finite.
std::vector<double> solve(const Matrix<double>& matrix, const std::vector<double>& right);

/// B^T A^-1 B for a symmetric, positive definite A, by Cholesky's decomposition. The result is exactly symmetric.
Matrix<double> inverse_between(const Matrix<double>& a, const Matrix<double>& b);

/// The largest magnitude of an eigenvalue. It is infinite if an entry is not finite.
double spectral_radius(const Matrix<std::complex<double>>& matrix);

}  // namespace thermolb
