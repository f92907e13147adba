// The paper's collision, matrix by matrix as it is printed, for an ideal gas. It shares no code with kernels/.
#pragma once

#include <array>
#include <cmath>

namespace thermolb::test::paper {

using Vector = std::array<double, 9>;
using Matrix = std::array<Vector, 9>;

inline constexpr Matrix transform{{{1, 1, 1, 1, 1, 1, 1, 1, 1},
                                   {-4, -1, -1, -1, -1, 2, 2, 2, 2},
                                   {4, -2, -2, -2, -2, 1, 1, 1, 1},
                                   {0, 1, 0, -1, 0, 1, -1, -1, 1},
                                   {0, -2, 0, 2, 0, 1, -1, -1, 1},
                                   {0, 0, 1, 0, -1, 1, 1, -1, -1},
                                   {0, 0, -2, 0, 2, 1, 1, -1, -1},
                                   {0, 1, -1, 1, -1, 0, 0, 0, 0},
                                   {0, 0, 0, 0, 0, 1, -1, 1, -1}}};

inline Vector operator+(Vector a, const Vector& b) {
  for (int i = 0; i < 9; ++i) a[i] += b[i];
  return a;
}
inline Vector operator*(double factor, Vector a) {
  for (double& value : a) value *= factor;
  return a;
}
inline Vector operator-(const Vector& a, const Vector& b) { return a + -1.0 * b; }
inline Vector operator*(const Matrix& matrix, const Vector& v) {
  Vector product{};
  for (int i = 0; i < 9; ++i) {
    for (int j = 0; j < 9; ++j) product[i] += matrix[i][j] * v[j];
  }
  return product;
}

/// M's rows are orthogonal.
inline Vector inverse_transform(const Vector& m) {
  Vector f{};
  for (int row = 0; row < 9; ++row) f = f + m[row] / (transform * transform[row])[row] * transform[row];
  return f;
}

inline Matrix diagonal(const Vector& entries) {
  Matrix matrix{};
  for (int i = 0; i < 9; ++i) matrix[i][i] = entries[i];
  return matrix;
}

struct Gas {
  double r, cv, capacity;  // the last is rho0 Cp0
  double mu, lambda, sutherland, bulk_ratio;
  double gx, gy, heat_source;
  bool cubic;
};

struct Moments {
  Vector m, n;
};

inline constexpr double varpi = 1.0 / 6, alpha1 = -1, beta1 = 1, gamma1 = -2, gamma2 = 2;
inline constexpr double alpha2 = -(2 * alpha1 + varpi + 1) / (1 - varpi), beta2 = -2 * beta1 / (1 - varpi);
inline constexpr double k = 1 - varpi, h = 6 * varpi * (1 - varpi) / (1 - 3 * varpi), b = (1 - varpi) / (1 - 3 * varpi);

inline Moments equilibrium(const Gas& gas, double rho, double ux, double uy, double t) {
  const double p = rho * gas.r * t;
  const double eta = (3 * p - (2 + alpha1) * rho) / beta1;
  const double u2 = ux * ux + uy * uy;
  const double energy = rho * (gas.cv * t + u2 / 2);
  const double heat = gas.capacity * t;
  return {{rho, 2 * alpha1 * rho + 2 * beta1 * eta + 3 * rho * u2,
           alpha2 * rho + beta2 * eta - 3 * rho * u2 + 9 * rho * ux * ux * uy * uy, rho * ux,
           -rho * ux + 3 * rho * ux * uy * uy, rho * uy, -rho * uy + 3 * rho * uy * ux * ux, rho * (ux * ux - uy * uy),
           rho * ux * uy},
          {energy, -4 * (energy - heat) + gamma1 * heat, 4 * (energy - heat) + gamma2 * heat, (energy + p) * ux,
           -(energy + p) * ux, (energy + p) * uy, -(energy + p) * uy, 0, 0}};
}

/// R (I - S/2) a + T grad(rho) + X grad(p)
inline Vector corrections(const Vector& t, double se, double sp, double ux, double uy,
                          const std::array<double, 2>& drho, const std::array<double, 2>& dp) {
  const double sum = ux * ux + uy * uy;
  const double difference = ux * ux - uy * uy;
  Matrix r{};
  r[1][1] = -(9 - 15 * k - 2 * h) * se / (4 * varpi) * sum;
  r[1][7] = -3 * (9 - 3 * k + 2 * h) * sp * (2 - se) / (4 * (2 - sp)) * difference;
  r[1][8] = 12 * (3 * k + h) * sp * (2 - se) / (2 - sp) * ux * uy;
  r[7][1] = -(3 - 4 * b) * se * (2 - sp) / (4 * varpi * (2 - se)) * difference;
  r[7][7] = -3 * (3 + 4 * b) * sp / 4 * sum;
  r[8][1] = b * se * (2 - sp) / (varpi * (2 - se)) * ux * uy;
  r[8][8] = 6 * b * sp * sum;
  const double xxx = ux * ux * ux;
  const double xxy = ux * ux * uy;
  const double xyy = ux * uy * uy;
  const double yyy = uy * uy * uy;
  Vector gradients{};
  gradients[1] = 3 * (2 - se) / 2 *
                     (((1 - k) * xxx - (2 * k + h) * xyy) * drho[0] + ((1 - k) * yyy - (2 * k + h) * xxy) * drho[1]) +
                 9 * (2 * k + h) * (2 - se) / 2 * (xyy * dp[0] + xxy * dp[1]);
  gradients[7] = (2 - sp) / 2 * ((xxx + 2 * b * xyy) * drho[0] - (yyy + 2 * b * xxy) * drho[1]) -
                 3 * b * (2 - sp) * (xyy * dp[0] - xxy * dp[1]);
  gradients[8] = -b * (2 - sp) / 2 * ((yyy + 2 * xxy) * drho[0] + (xxx + 2 * xyy) * drho[1]) +
                 3 * b * (2 - sp) / 2 * ((yyy + 2 * xxy) * dp[0] + (xxx + 2 * xyy) * dp[1]);
  return r * t + gradients;
}

inline Moments collide(const Gas& gas, const Moments& in, const std::array<double, 2>& drho) {
  const auto& [m, n] = in;
  const double rho = m[0];
  const double fx = rho * gas.gx;
  const double fy = rho * gas.gy;
  const double ux = (m[3] + fx / 2) / rho;
  const double uy = (m[5] + fy / 2) / rho;
  const double work = ux * fx + uy * fy;
  const double qe = work + gas.heat_source;
  const double t = ((n[0] + qe / 2) / rho - (ux * ux + uy * uy) / 2) / gas.cv;
  const auto eq = equilibrium(gas, rho, ux, uy, t);
  const Vector force{0,
                     6 * work,
                     -6 * work + 9 * (2 * fx * ux * uy * uy + 2 * fy * uy * ux * ux),
                     fx,
                     -fx + 3 * (fx * uy * uy + 2 * fy * ux * uy),
                     fy,
                     -fy + 3 * (fy * ux * ux + 2 * fx * ux * uy),
                     2 * (fx * ux - fy * uy),
                     fx * uy + fy * ux};
  const Vector source{qe, gamma1 * qe, gamma2 * qe, qe * ux, -qe * ux, qe * uy, -qe * uy, 0, 0};

  const double law = std::pow(t, 1.5) * (1 + gas.sutherland) / (t + gas.sutherland);
  const double nu = gas.mu * law / rho;
  const double sp = 1 / (3 * nu + 0.5);
  const double se = 1 / (3 * gas.bulk_ratio * nu / varpi + 0.5);
  const double sq = 1 / (1.0 / 12 / (1 / sp - 0.5) + 0.5);
  auto s = diagonal({1, se, se, 1, sq, 1, sq, sp, sp});
  s[1][2] = k * se * (se / 2 - 1);
  s[1][4] = h * ux * sq * (se / 2 - 1);
  s[1][6] = h * uy * sq * (se / 2 - 1);
  s[7][4] = 2 * b * ux * sq * (sp / 2 - 1);
  s[7][6] = -2 * b * uy * sq * (sp / 2 - 1);
  s[8][4] = b * uy * sq * (sp / 2 - 1);
  s[8][6] = b * ux * sq * (sp / 2 - 1);

  const double sigma_j = 1 / (gas.lambda * law / ((2.0 / 3 + gamma1 / 2 + gamma2 / 3) * gas.capacity) + 0.5);
  const double sigma_e = 1 / (0.25 / (1 / sigma_j - 0.5) + 0.5);
  auto l = diagonal({1, sigma_e, sigma_e, sigma_j, sigma_j, sigma_j, sigma_j, sigma_e, sigma_e});
  l[3][4] = l[5][6] = sigma_j * (sigma_j / 2 - 1);
  Matrix y{};
  y[3] = {0, ux / 3, 0, 0, 0, 0, 0, ux, 2 * uy};
  y[5] = {0, uy / 3, 0, 0, 0, 0, 0, -uy, 2 * ux};
  y[4] = -1.0 * y[3];
  y[6] = -1.0 * y[5];

  const auto a = m - eq.m + 0.5 * force;
  const auto d = n - eq.n + 0.5 * source;
  // The paper leaves open how grad(p) is found; here it is the equation of state's, with grad(T) = -J / lambda.
  const auto flux = d - 0.5 * (l * d);
  const std::array dp{gas.r * (t * drho[0] - rho * flux[3] / (gas.lambda * law)),
                      gas.r * (t * drho[1] - rho * flux[5] / (gas.lambda * law))};
  auto m_post = m + force - s * a;
  if (gas.cubic) m_post = m_post - corrections(a - 0.5 * (s * a), se, sp, ux, uy, drho, dp);
  return {m_post, n + source - l * d + y * (0.5 * (m + m_post) - eq.m)};
}

}  // namespace thermolb::test::paper
