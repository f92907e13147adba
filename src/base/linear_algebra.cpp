#include "base/linear_algebra.hpp"

#include <Eigen/Cholesky>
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

Matrix<double> inverse_between(const Matrix<double>& a, const Matrix<double>& b) {
  auto work = to_eigen(a);
  auto half = to_eigen(b);
  Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(work).matrixL().solveInPlace(half);
  work.setZero().selfadjointView<Eigen::Lower>().rankUpdate(half.transpose());
  half.resize(0, 0);
  auto product = a;
  for (Eigen::Index row = 0; row < work.rows(); ++row) {
    for (Eigen::Index column = 0; column <= row; ++column)
      product[row][column] = product[column][row] = work(row, column);
  }
  return product;
}

double spectral_radius(const Matrix<std::complex<double>>& matrix) {
  const auto copy = to_eigen(matrix);
  if (!copy.allFinite()) return HUGE_VAL;
  const Eigen::ComplexSchur<Eigen::MatrixXcd> schur(copy, false);
  return schur.info() == Eigen::Success ? schur.matrixT().diagonal().cwiseAbs().maxCoeff() : HUGE_VAL;
}

}  // namespace thermolb
