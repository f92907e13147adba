// The low-Mach scheme's physics of a node, in two and three dimensions, without a back end.
#include <gtest/gtest.h>

#include <complex>
#include <numbers>
#include <optional>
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

/// It is empty past the last term. The switch has no default, so the compiler asks for the case of a new one.
std::optional<Physics> with_term(Physics physics, Term term) {
  const auto both_laws = [&](Law law, double parameter) {
    physics.viscosity_law = physics.conductivity_law = TransportLaw<double>::make(law, parameter);
  };
  switch (term) {
    case Term::compressibility:
      physics.model = FluidModel::compressible;
      physics.eos = air().eos;
      return physics;
    case Term::real_gas:
      physics.model = FluidModel::compressible;
      physics.eos = equation_of_state_index("carnahan-starling");
      physics.fluid.reference_density = 1;
      physics.fluid.packing_fraction = 0.1;
      return physics;
    case Term::boussinesq_limit:
      physics.model = FluidModel::boussinesq;
      return physics;
    case Term::liquid_curves:
      physics.model = FluidModel::tabulated_liquid;
      physics.liquid.viscosity[LiquidCurves<double>::terms - 1] = 2;
      physics.liquid.conductivity[LiquidCurves<double>::terms - 1] = 0.5;
      return physics;
    case Term::constant_transport:
      both_laws(Law::constant, 0);
      return physics;
    case Term::sutherland_transport:
      both_laws(Law::sutherland, 0.2);
      return physics;
    case Term::other_transport:
      physics.conductivity_law = TransportLaw<double>::make(Law::power, 2);
      return physics;
    case Term::body_force:
      physics.body_force = {0.01, -0.02, 0.03};
      return physics;
    case Term::heat_source:
      physics.heat_source = 0.01;
      return physics;
    case Term::viscous_heating:
      physics.viscous_heating = true;
      return physics;
  }
  return std::nullopt;
}

TYPED_TEST(LowMachNode, TermThatALeanKernelLacksSendsTheRunToOneThatHasIt) {
  constexpr int axes = TestFixture::axes;
  using Sent = typename TestFixture::Sent;
  const auto node = this->random_node();
  const auto sent_by = [&]<class Variant>(Variant, const Physics& physics) {
    return leaving(collide<Variant>(node, Model<axes, double>(physics)));
  };
  const auto gap = [](const Sent& a, const Sent& b) {
    double sum = 0;
    for (int i = 0; i < Links<axes>::count; ++i) sum += std::abs(a.f[i] - b.f[i]);
    for (int i = 0; i < Links<axes>::faces; ++i) sum += std::abs(a.g[i] - b.g[i]);
    return sum;
  };
  const auto try_terms = [&]<class Lean>(Lean lean, const Physics& plain) {
    EXPECT_EQ(terms_of(plain), Lean::terms);
    for (int number = 0; const auto changed = with_term(plain, static_cast<Term>(number)); ++number) {
      const auto term = static_cast<Term>(number);
      if (Lean::has(term)) continue;
      SCOPED_TRACE(testing::Message() << "term " << number << " beside the terms " << Lean::terms);
      const auto& physics = *changed;
      int chosen = 0;
      CompiledVariants::with_first_that_has(terms_of(physics), [&]<class Variant>(Variant variant) {
        ++chosen;
        EXPECT_TRUE(Variant::has(term));
        const auto sent = sent_by(variant, physics);
        this->expect_equal(sent, sent_by(GeneralKernel{}, physics));
        EXPECT_GT(gap(sent, sent_by(lean, plain)), 1e-6);
        EXPECT_GT(gap(sent, sent_by(lean, physics)), 1e-6);
      });
      EXPECT_EQ(chosen, 1);
      EXPECT_NE(terms_of(physics) & set_of(term), 0);
    }
  };
  try_terms(SutherlandGasKernel{}, air());
  try_terms(BoussinesqKernel{}, boussinesq_fluid());
}

TEST(KernelVariants, BuoyancyOfTheOtherModelCountsAsABodyForce) {
  auto gas = air();
  auto limit = boussinesq_fluid();
  gas.buoyancy = limit.gravity = {0, 0.01, 0};
  for (const auto& physics : {gas, limit}) EXPECT_NE(terms_of(physics) & set_of(Term::body_force), 0);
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
