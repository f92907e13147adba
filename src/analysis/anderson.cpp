#include "analysis/anderson.hpp"

#include <cmath>
#include <numeric>

#include "analysis/linear_system.hpp"

namespace thermolb {
namespace {

template <class Result>
std::vector<Result> difference(const std::vector<double>& a, const std::vector<double>& b) {
  std::vector<Result> result(a.size());
  for (std::size_t i = 0; i < a.size(); ++i) result[i] = static_cast<Result>(a[i] - b[i]);
  return result;
}

template <class A, class B>
double product(const A& a, const B& b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0, std::plus<>(), std::multiplies<double>());
}

}  // namespace

std::vector<double> Anderson::propose(const std::vector<double>& x, const std::vector<double>& image) {
  auto residual = difference<double>(image, x);
  residual_norm_ = std::sqrt(ranks_.sum({product(residual, residual)})[0]);
  if (!last_image_.empty()) {
    if (products_.size() == depth_) {
      image_changes_.pop_front();
      residual_changes_.pop_front();
      products_.pop_front();
      for (auto& row : products_) row.pop_front();
    }
    image_changes_.push_back(difference<float>(image, last_image_));
    residual_changes_.push_back(difference<float>(residual, last_residual_));
  }
  const std::size_t count = residual_changes_.size();
  std::vector<double> newest(count);
  std::vector<double> wanted(count);
  for (std::size_t i = 0; i < count; ++i) {
    newest[i] = product(residual_changes_[i], residual_changes_.back());
    wanted[i] = product(residual_changes_[i], residual);
  }
  newest = ranks_.sum(newest);
  for (std::size_t i = 0; i + 1 < count; ++i) products_[i].push_back(newest[i]);
  if (count > 0) products_.emplace_back(newest.begin(), newest.end());

  // Least squares by the normal equations, damped so that changes which repeat each other get no large weights.
  std::vector<std::vector<double>> normal;
  for (std::size_t i = 0; i < count; ++i) normal.emplace_back(products_[i].begin(), products_[i].end())[i] *= 1 + 1e-7;
  const auto weights = solve(normal, ranks_.sum(wanted));

  auto proposal = last_image_ = image;
  last_residual_ = std::move(residual);
  for (std::size_t k = 0; k < count; ++k) {
    if (!std::isfinite(weights[k])) return image;
    for (std::size_t i = 0; i < proposal.size(); ++i) proposal[i] -= weights[k] * image_changes_[k][i];
  }
  return proposal;
}

}  // namespace thermolb
