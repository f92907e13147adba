#pragma once

#include <vector>

namespace thermolb {

/// Gauss-Jordan elimination without pivoting, which is enough for a small positive definite or Vandermonde matrix.
inline std::vector<double> solve(std::vector<std::vector<double>> matrix, std::vector<double> right) {
  for (std::size_t pivot = 0; pivot < right.size(); ++pivot) {
    for (std::size_t row = 0; row < right.size(); ++row) {
      if (row == pivot) continue;
      const double factor = matrix[row][pivot] / matrix[pivot][pivot];
      for (std::size_t column = pivot; column < right.size(); ++column)
        matrix[row][column] -= factor * matrix[pivot][column];
      right[row] -= factor * right[pivot];
    }
  }
  for (std::size_t row = 0; row < right.size(); ++row) right[row] /= matrix[row][row];
  return right;
}

}  // namespace thermolb
