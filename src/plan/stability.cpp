#include "plan/stability.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <numbers>

#include "kernels/collide.hpp"

namespace thermolb {
namespace {

using kernels::directions;
constexpr int populations = 2 * directions;
constexpr int order = populations + 1;  // with the last step's density, whose gradient the cubic corrections read
using Matrix = std::array<std::array<double, order>, order>;

struct ComplexMatrix {
  Matrix real{}, imaginary{};
};

double& value_of(kernels::Node<double>& node, int i) {
  return i < directions ? node.density[i] : node.energy[i - directions];
}

/// The derivatives of the collided populations by each population, and then by the density's gradient in x and in y.
using Jacobian = std::array<std::array<double, populations + 2>, populations>;

template <class Scheme>
Jacobian linearise(const kernels::Model<double>& model, const UniformFlow& flow) {
  constexpr double nudge = 1e-6;
  const auto state = kernels::prescribed_state(flow.density - 1, flow.velocity, flow.temperature, model);
  Jacobian jacobian{};
  for (int column = 0; column < populations + 2; ++column) {
    for (const double sign : {-1.0, 1.0}) {
      auto in = kernels::compose<Scheme>(state, {}, model);
      kernels::Vec2<double> gradient{0, 0};
      (column < populations ? value_of(in, column) : column == populations ? gradient.x : gradient.y) += sign * nudge;
      auto out = kernels::collide<Scheme>(in, gradient, model);
      for (int row = 0; row < populations; ++row) jacobian[row][column] += sign * value_of(out, row) / (2 * nudge);
    }
  }
  return jacobian;
}

/// Replaces `a` by its square, scaled to unit norm, and returns the norm that it had.
double square(ComplexMatrix& a) {
  ComplexMatrix product;
  double norm = 0;
  for (int i = 0; i < order; ++i) {
    for (int k = 0; k < order; ++k) {
      for (int j = 0; j < order; ++j) {
        product.real[i][j] += a.real[i][k] * a.real[k][j] - a.imaginary[i][k] * a.imaginary[k][j];
        product.imaginary[i][j] += a.real[i][k] * a.imaginary[k][j] + a.imaginary[i][k] * a.real[k][j];
      }
    }
    for (int j = 0; j < order; ++j) norm += std::abs(product.real[i][j]) + std::abs(product.imaginary[i][j]);
  }
  const double scale = 1 / norm;
  for (int i = 0; i < order; ++i) {
    for (int j = 0; j < order; ++j) {
      a.real[i][j] = product.real[i][j] * scale;
      a.imaginary[i][j] = product.imaginary[i][j] * scale;
    }
  }
  return norm;
}

/// The spectral radius, as the 2^n-th root of the norm of the 2^n-th power.
double spectral_radius(ComplexMatrix step) {
  double log_radius = 0;
  for (int n = 1; n <= 18; ++n) log_radius += std::ldexp(std::log(square(step)), -n);
  return std::exp(log_radius);
}

ComplexMatrix collide_and_stream(const Jacobian& collision, double kx, double ky) {
  ComplexMatrix step;
  for (int row = 0; row < populations; ++row) {
    const auto shift =
        std::polar(1.0, -(kx * kernels::step_x(row % directions) + ky * kernels::step_y(row % directions)));
    const std::complex<double> by_density(
        0, std::sin(kx) * collision[row][populations] + std::sin(ky) * collision[row][populations + 1]);
    for (int column = 0; column < order; ++column) {
      const auto entry = shift * (column < populations ? collision[row][column] : by_density);
      step.real[row][column] = entry.real();
      step.imaginary[row][column] = entry.imag();
    }
  }
  std::fill_n(step.real[populations].begin(), directions, 1.0);
  return step;
}

}  // namespace

double fastest_growth(const kernels::Physics& physics, const UniformFlow& flow, double enough) {
  auto unforced = physics;
  unforced.body_force = unforced.gravity = unforced.buoyancy = {0, 0};
  unforced.heat_source = 0;
  const kernels::Model<double> model(unforced);
  const auto collision = physics.scheme == kernels::SchemeKind::paper
                             ? linearise<kernels::PaperScheme>(model, flow)
                             : linearise<kernels::LowMachScheme<false>>(model, flow);
  constexpr int steps = 6;  // wave numbers in each half turn
  constexpr double spacing = std::numbers::pi / steps;
  const bool mirror_symmetric = flow.velocity.y == 0;
  double growth = -1;
  for (int i = steps; i >= (mirror_symmetric ? 0 : 1 - steps) && growth <= enough; --i) {
    for (int j = steps; j >= 0; --j) {
      const double radius = spectral_radius(collide_and_stream(collision, i * spacing, j * spacing));
      growth = std::max(growth, std::isfinite(radius) ? radius - 1 : HUGE_VAL);
    }
  }
  return growth;
}

}  // namespace thermolb
