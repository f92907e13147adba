#include "analysis/anderson.hpp"

#include <algorithm>
#include <cmath>

#include "base/linear_algebra.hpp"

namespace thermolb {

std::vector<double> Anderson::weights(std::span<const double> products, int newest) {
  residual_norm_ = std::sqrt(products.back());
  const std::size_t count = products.size() / 2;
  products_.resize(count);
  for (auto& row : products_) row.resize(count);
  std::vector<double> wanted(count);
  for (std::size_t i = 0; i < count; ++i) {
    products_[i][newest] = products_[newest][i] = products[2 * i];
    wanted[i] = products[2 * i + 1];
  }

  // Least squares by the normal equations, damped so that changes which repeat each other get no large weights.
  auto normal = products_;
  for (std::size_t i = 0; i < count; ++i) normal[i][i] *= 1 + 1e-7;
  auto weights = solve(normal, wanted);
  if (!std::ranges::all_of(weights, [](double weight) { return std::isfinite(weight); })) weights.assign(count, 0);
  return weights;
}

}  // namespace thermolb
