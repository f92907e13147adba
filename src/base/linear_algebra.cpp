#include "base/linear_algebra.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace thermolb {
namespace {

template <class Entry>
auto to_eigen(const Matrix<Entry>& matrix) {
  const auto order = std::ssize(matrix);
  Eigen::Matrix<Entry, Eigen::Dynamic, Eigen::Dynamic> copy(order, order);
  for (Eigen::Index row = 0; row < order; ++row) {
    for (Eigen::Index column = 0; column < order; ++column) copy(row, column) = matrix[row][column];
  }
  return copy;
}

}  // namespace

std::vector<double> solve(const Matrix<double>& matrix, const std::vector<double>& right) {
  if (right.empty()) return {};
  const Eigen::VectorXd solution =
      to_eigen(matrix).partialPivLu().solve(Eigen::VectorXd::Map(right.data(), std::ssize(right)));
  return {solution.data(), solution.data() + solution.size()};
}

double spectral_radius(const Matrix<std::complex<double>>& matrix) {
  const auto copy = to_eigen(matrix);
  if (!copy.allFinite()) return HUGE_VAL;
  const Eigen::ComplexSchur<Eigen::MatrixXcd> schur(copy, false);
  return schur.info() == Eigen::Success ? schur.matrixT().diagonal().cwiseAbs().maxCoeff() : HUGE_VAL;
}

}  // namespace thermolb
