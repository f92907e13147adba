// The low-Mach scheme's physics of a node, in two and three dimensions, without a back end.
#include <gtest/gtest.h>

#include <complex>
#include <numbers>
#include <random>

#include "kernels/low_mach/populations.hpp"
#include "kernels/low_mach/primitives.hpp"
#include "kernels/low_mach/sample_fluids.hpp"

namespace thermolb::kernels::low_mach {
namespace {

/// A periodic lattice that holds a plane wave: a node depends only on its phase, the product of `normal` and its place.
template <int Axes>
class PlaneWave {
 public:
  static constexpr int period = 96;

  template <class AtPhase>
  PlaneWave(const Physics& physics, const std::array<int, 3>& normal, AtPhase at_phase)
      : model_(physics), normal_(normal) {
    for (int i = 0; i < period; ++i)
      nodes_.push_back(moments_from_primitives<Axes>(at_phase(2 * std::numbers::pi * i / period), model_));
  }

  /// The diffusivity that explains the decay of a quantity's wave.
  template <class Quantity>
  double diffusivity(Quantity quantity) {
    constexpr int steps = 3000;
    const auto amplitude_later = [&] {
      for (int i = 0; i < steps; ++i) step();
      std::complex<double> sum;
      for (int i = 0; i < period; ++i) {
        sum += quantity(macroscopic_state<GeneralKernel>(nodes_[i], specific_volume(nodes_[i]), model_)) *
               std::polar(1.0, 2 * std::numbers::pi * i / period);
      }
      return std::abs(sum);
    };
    const double before = amplitude_later();
    const double k = 2 * std::numbers::pi / period * std::hypot(normal_[0], normal_[1], normal_[2]);
    return std::log(before / amplitude_later()) / (k * k * steps);
  }

 private:
  void step() {
    std::vector<Populations<Axes, double>> sent;
    sent.reserve(period);
    for (const auto& node : nodes_) sent.push_back(leaving(collide<GeneralKernel>(node, model_)));
    for (int i = 0; i < period; ++i) {
      Populations<Axes, double> in{};
      for (int link = 0; link < Links<Axes>::count; ++link) {
        int source = i;
        for (int a = 0; a < Axes; ++a) source -= normal_.at(a) * Links<Axes>::step(link, a);
        in.f[link] = sent[wrapped(source, period)].f[link];
        if (link < Links<Axes>::faces) in.g[link] = sent[wrapped(source, period)].g[link];
      }
      nodes_[i] = arrived<GeneralKernel>(nodes_[i], 0.0, sent[i], in);
    }
  }

  Model<Axes, double> model_;
  std::array<int, 3> normal_;
  std::vector<Moments<Axes, double>> nodes_;
};

template <class AxesConstant>
class LowMachNode : public testing::Test {
 protected:
  static constexpr int axes = AxesConstant::value;
  using Node = Moments<axes, double>;
  using Sent = Populations<axes, double>;
  using L = Links<axes>;

  struct Direction {
    std::array<int, 3> normal, across;
  };

  /// Along each axis, the diagonals of the faces, and that of the cube.
  static std::vector<Direction> directions() {
    if (axes == 2) return {{{1, 0, 0}, {0, 1, 0}}, {{0, 1, 0}, {1, 0, 0}}, {{1, 1, 0}, {1, -1, 0}}};
    return {{{1, 0, 0}, {0, 0, 1}},  {{0, 1, 0}, {1, 0, 0}}, {{0, 0, 1}, {0, 1, 0}}, {{1, 0, 1}, {1, 0, -1}},
            {{0, 1, -1}, {0, 1, 1}}, {{1, 1, 0}, {0, 0, 1}}, {{1, 1, 1}, {1, -1, 0}}};
  }

  double uniform(double size) { return std::uniform_real_distribution(-size, size)(random_); }

  Node random_node() {
    Node node{};
    for (int i = 0; i < Node::count; ++i) node[i] = uniform(0.05);
    node.density_excess = uniform(0.4);
    return node;
  }

  static void expect_equal(const Sent& a, const Sent& b) {
    for (int i = 0; i < L::count; ++i) EXPECT_NEAR(a.f[i], b.f[i], 1e-15) << "f" << i;
    for (int i = 0; i < L::faces; ++i) EXPECT_NEAR(a.g[i], b.g[i], 1e-15) << "g" << i;
  }

 private:
  std::mt19937 random_{12};
};
TYPED_TEST_SUITE(LowMachNode, TwoAndThree, );

TYPED_TEST(LowMachNode, ShearWaveDecaysWithTheViscosity) {
  constexpr int axes = TestFixture::axes;
  for (const auto& direction : this->directions()) {
    Vec<axes, double> across{};
    std::copy_n(direction.across.begin(), axes, across.part);
    PlaneWave<axes> wave(air(), direction.normal, [&](double phase) {
      Primitives<axes> given;
      for (int a = 0; a < axes; ++a) given.velocity[a] = 1e-4 * across[a] * std::sin(phase);
      return given;
    });
    EXPECT_NEAR(wave.diffusivity([&](const auto& state) { return dot(state.velocity, across); }) / air().viscosity, 1,
                2e-3)
        << testing::PrintToString(direction.normal);
  }
}

TYPED_TEST(LowMachNode, HeatWaveDecaysWithTheDiffusivity) {
  constexpr int axes = TestFixture::axes;
  for (const auto& physics : {air(), boussinesq_fluid()}) {
    for (const auto& direction : this->directions()) {
      PlaneWave<axes> wave(physics, direction.normal, [&](double phase) {
        const double temperature = 1 + 1e-4 * std::sin(phase);
        return Primitives<axes>{physics.is_compressible() ? 1 / temperature : 1, temperature};
      });
      // Sound leaves the entropy alone.
      const auto entropy = [&](const auto& state) {
        return cp * state.temperature_excess - (physics.is_compressible() ? state.pressure_excess : 0);
      };
      EXPECT_NEAR(wave.diffusivity(entropy) / (physics.conductivity / cp), 1, 3e-3)
          << testing::PrintToString(direction.normal);
    }
  }
}

/// The collision as docs/model.md first states it, with whole tensors, against the moments of what a node sends.
TYPED_TEST(LowMachNode, PopulationsHaveTheMomentsOfTheCollision) {
  constexpr int axes = TestFixture::axes;
  using L = Links<axes>;
  for (int trial = 0; trial < 50 && !this->HasFailure(); ++trial) {
    auto physics = air();
    for (int a = 0; a < axes; ++a) physics.gravity[a] = this->uniform(0.02);
    const auto node = this->random_node();
    const auto out = leaving(collide<SutherlandGasKernel>(node, Model<axes, double>(physics)));

    const double rho = 1 + node.density_excess;
    const double t = (node.energy - gas_constant + rho * cp) / (rho * cv);
    const double p = gas_constant * (rho * t - 1);
    const double s = 1 / (3 * physics.viscosity * physics.viscosity_law.value(t) / rho + 0.5);
    const double sigma =
        1 / (3 * physics.conductivity * physics.viscosity_law.value(t) / physics.lattice_capacity + 0.5);
    const auto force = scaled(rho - 1, physics.gravity);
    std::array<double, 3> u{};
    std::array<double, 3> g{};
    for (int a = 0; a < axes; ++a) {
      u.at(a) = (node.momentum[a] + force.at(a) / 2) / rho;
      const double d = node.energy_flux[a] - rho * cp * (t - 1) * u.at(a);
      g.at(a) = rho / t * sigma * d / physics.lattice_capacity;
      EXPECT_NEAR(out.g[L::forward(a)] - out.g[L::backward(a)], node.energy_flux[a] - sigma * d, 1e-15);
      EXPECT_NEAR(out.g[L::forward(a)] + out.g[L::backward(a)], physics.lattice_capacity * (t - 1) / 3, 1e-15);
    }
    const auto w = [&](int a, int b) { return (force.at(a) * u.at(b) + u.at(a) * force.at(b)) / 2; };
    const auto relaxed = [&](int a, int b) {
      const double stress = a == b ? node.stress.diagonal(a) : node.stress.shear[a + b - 1];
      return (1 - s) * (stress - rho * u.at(a) * u.at(b) + w(a, b)) +
             (1 - s / 2) * (u.at(a) * g.at(b) + g.at(a) * u.at(b));
    };
    double mean = 0;
    for (int a = 0; a < axes; ++a) mean += relaxed(a, a) / axes;
    for (int a = 0; a < axes; ++a) {
      double first = 0;
      for (int i = 0; i < L::count; ++i) first += L::step(i, a) * out.f[i];
      EXPECT_NEAR(first, node.momentum[a] + force.at(a), 1e-15);
      for (int b = 0; b < axes; ++b) {
        double second = 0;
        double fourth = 0;
        for (int i = 0; i < L::count; ++i) {
          second += L::step(i, a) * L::step(i, b) * out.f[i];
          fourth += std::abs(L::step(i, a) * L::step(i, b)) * out.f[i];
        }
        const auto after = [&](int c, int e) {
          return rho * u.at(c) * u.at(e) + w(c, e) + relaxed(c, e) + (c == e ? p - mean : 0);
        };
        EXPECT_NEAR(second, after(a, b), 1e-15);
        EXPECT_NEAR(fourth, a == b ? second : (after(a, a) + after(b, b) - p) / 3, 1e-15);
      }
    }
  }
}

TYPED_TEST(LowMachNode, CommonFluidsAreTheGeneralOneWithoutItsFeatures) {
  for (int trial = 0; trial < 50 && !this->HasFailure(); ++trial) {
    for (auto physics : {air(), boussinesq_fluid()}) {
      (physics.is_compressible() ? physics.gravity : physics.buoyancy) =
          Vector{this->uniform(0.02), this->uniform(0.02), this->uniform(0.02)};

      const Model<TestFixture::axes, double> model(physics);
      const auto node = this->random_node();
      CompiledVariants::with_first_that_has(model.terms, [&]<class Variant>(Variant) {
        ASSERT_TRUE(Variant::is_lean);
        this->expect_equal(leaving(collide<Variant>(node, model)), leaving(collide<GeneralKernel>(node, model)));
      });
    }
  }
}

TEST(Remainders, KeepChangesBelowTheLastBit) {
  Moments<2, float> node{};
  node.density_excess = 0.5F;
  node.energy = -0.25F;
  Populations<2, float> in{};
  in.f[0] = std::ldexp(1.0F, -30);
  in.g[0] = std::ldexp(3.0F, -31);
  for (int step = 0; step < 1 << 16; ++step) node = arrived<BoussinesqKernel>(node, 0.0F, {}, in);
  EXPECT_EQ(node.density_excess, 0.5F + std::ldexp(1.0F, -14));
  EXPECT_EQ(node.energy, -0.25F + std::ldexp(3.0F, -15));
}

}  // namespace
}  // namespace thermolb::kernels::low_mach
