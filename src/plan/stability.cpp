#include "plan/stability.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <numbers>

#include "base/linear_algebra.hpp"
#include "kernels/low_mach/populations.hpp"
#include "kernels/low_mach/primitives.hpp"
#include "kernels/paper/collide.hpp"

namespace thermolb {
namespace {

constexpr double nudge = 1e-6;

using ComplexMatrix = Matrix<std::complex<double>>;

ComplexMatrix zeros(int order) { return {static_cast<std::size_t>(order), std::vector<std::complex<double>>(order)}; }

/// What one step of the paper's scheme does to a wave of its populations, and of the last step's density, whose
/// gradient the cubic corrections read.
class PaperStep {
 public:
  PaperStep(const kernels::Physics& physics, const UniformFlow& flow) {
    const kernels::paper::Model<double> model(physics);
    const auto state = kernels::paper::prescribed_state(
        flow.density - 1, kernels::Vec2<double>{flow.velocity[0], flow.velocity[1]}, flow.temperature, model);
    const auto value_of = [](auto& node, int i) -> double& {
      return i < directions ? node.density[i] : node.energy[i - directions];
    };
    for (int column = 0; column < populations + 2; ++column) {
      for (const double sign : {-1.0, 1.0}) {
        auto in = compose(state, {}, model);
        kernels::Vec2<double> gradient{0, 0};
        (column < populations ? value_of(in, column) : column == populations ? gradient.x : gradient.y) += sign * nudge;
        auto out = collide(in, gradient, model);
        for (int row = 0; row < populations; ++row) collision_[row][column] += sign * value_of(out, row) / (2 * nudge);
      }
    }
  }

  auto at(const Vector& wave) const {
    const double kx = wave[0];
    const double ky = wave[1];
    auto step = zeros(populations + 1);
    for (int row = 0; row < populations; ++row) {
      const int i = row % directions;
      const auto shift = std::polar(1.0, -(kx * kernels::paper::step_x(i) + ky * kernels::paper::step_y(i)));
      const std::complex<double> by_density(
          0, std::sin(kx) * collision_[row][populations] + std::sin(ky) * collision_[row][populations + 1]);
      for (int column = 0; column <= populations; ++column)
        step[row][column] = shift * (column < populations ? collision_[row][column] : by_density);
    }
    std::fill_n(step[populations].begin(), directions, 1.0);
    return step;
  }

 private:
  static constexpr int directions = kernels::paper::directions;
  static constexpr int populations = 2 * directions;
  /// The derivatives of the collided populations by each population, and then by the density's gradient in x and in y.
  std::array<std::array<double, populations + 2>, populations> collision_{};
};

/// What one step of the low-Mach scheme does to a wave of its moments.
template <int Axes>
class LowMachStep {
 public:
  LowMachStep(const kernels::Physics& physics, const UniformFlow& flow) {
    for (int axis = 0; axis < Axes; ++axis)
      cell_.along[axis] = kernels::AxisMetric<double>::between(flow.links[axis], flow.links[axis]);
    const kernels::low_mach::Model<Axes, double> model(physics);
    const auto uniform = kernels::low_mach::moments_from_primitives<Axes>(
        {flow.density, flow.temperature, kernels::parts_of<Axes, double>(flow.velocity)}, model);
    for (int moment = 0; moment < Moments::count; ++moment) {
      for (const double sign : {-1.0, 1.0}) {
        auto in = uniform;
        in[moment] += sign * nudge;
        const auto out = leaving(kernels::low_mach::collide<Variant>(in, cell_, model), cell_, model);
        for (int i = 0; i < Links::count; ++i) sent_[moment].f[i] += sign * out.f[i] / (2 * nudge);
        for (int i = 0; i < Links::faces; ++i) sent_[moment].g[i] += sign * out.g[i] / (2 * nudge);
      }
    }
  }

  /// Summing what arrives is linear, so it can take a wave's real and imaginary parts one after the other.
  auto at(const Vector& wave) const {
    auto step = zeros(Moments::count);
    for (int column = 0; column < Moments::count; ++column) {
      const auto& out = sent_[column];
      Populations real{};
      Populations imaginary{};
      for (int i = 0; i < Links::count; ++i) {
        double phase = 0;
        for (int axis = 0; axis < Axes; ++axis) phase += wave[axis] * Links::step(i, axis);
        const auto shift = std::polar(1.0, -phase);
        real.f[i] = shift.real() * out.f[i];
        imaginary.f[i] = shift.imag() * out.f[i];
        if (i >= Links::faces) continue;
        real.g[i] = shift.real() * out.g[i];
        imaginary.g[i] = shift.imag() * out.g[i];
      }
      Moments before{};
      before[column] = 1;
      const auto in_phase = kernels::low_mach::arrived<Variant>(before, 0.0, out, real, cell_);
      const auto out_of_phase = kernels::low_mach::arrived<Variant>(Moments{}, 0.0, Populations{}, imaginary, cell_);
      for (int row = 0; row < Moments::count; ++row) step[row][column] = {in_phase[row], out_of_phase[row]};
    }
    return step;
  }

 private:
  using Links = kernels::low_mach::Links<Axes>;
  using Moments = kernels::low_mach::Moments<Axes, double>;
  using Populations = kernels::low_mach::Populations<Axes, double>;
  using Variant = kernels::low_mach::GeneralKernel;

  kernels::GradedCell<Axes, double> cell_{};
  std::array<Populations, Moments::count> sent_{};  // the derivatives by each moment
};

template <class Step>
double search_waves(const Step& step, int axes, const UniformFlow& flow, double enough) {
  constexpr int steps = 6;  // wave numbers in each half turn
  constexpr double spacing = std::numbers::pi / steps;
  // A flow along x sees either sign of y and z alike, and both axes too if the cell does.
  const bool along_x = flow.velocity[1] == 0 && flow.velocity[2] == 0;
  const int lowest = along_x ? 0 : 1 - steps;
  double growth = -1;
  for (int i = steps; i >= lowest && growth <= enough; --i) {
    for (int j = steps; j >= 0; --j) {
      for (int k = axes == 2 ? 0 : lowest; k <= (axes == 2                                   ? 0
                                                 : along_x && flow.links[1] == flow.links[2] ? j
                                                                                             : steps);
           ++k) {
        growth = std::max(growth, spectral_radius(step.at({i * spacing, j * spacing, k * spacing})) - 1);
      }
    }
  }
  return growth;
}

}  // namespace

double fastest_growth(const kernels::Physics& physics, int axes, const UniformFlow& flow, double enough) {
  auto unforced = physics;
  unforced.gravity = unforced.buoyancy = {};
  unforced.heat_source = 0;
  // The Coriolis force stays, with the force that holds a uniform flow against it.
  unforced.body_force = scaled(2 * flow.density, cross(physics.rotation, flow.velocity));
  if (physics.scheme == kernels::SchemeKind::paper) return search_waves(PaperStep(unforced, flow), axes, flow, enough);
  return with_axes(axes, [&]<int Axes> { return search_waves(LowMachStep<Axes>(unforced, flow), axes, flow, enough); });
}

}  // namespace thermolb
