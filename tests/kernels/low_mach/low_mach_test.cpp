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

template <class Variant, int Axes, class Cell>
Populations<Axes, double> sent_by(const Moments<Axes, double>& node, const Cell& cell,
                                  const Model<Axes, double>& model) {
  return leaving(collide<Variant>(node, cell, model), cell, model);
}

template <int Axes>
GradedCell<Axes, double> cell_of(const Vector& forward, const Vector& backward) {
  GradedCell<Axes, double> cell{};
  for (int a = 0; a < Axes; ++a) cell.along[a] = AxisMetric<double>::between(forward[a], backward[a]);
  return cell;
}

/// A periodic lattice that holds a plane wave: a node depends only on its phase, the product of `normal` and its place.
template <int Axes>
class PlaneWave {
 public:
  static constexpr int period = 96;

  template <class AtPhase>
  PlaneWave(const Physics& physics, const std::array<int, 3>& normal, const Vector& links, AtPhase at_phase)
      : model_(physics),
        normal_(normal),
        cell_(cell_of<Axes>(links, links)),
        wave_number_(2 * std::numbers::pi / period * magnitude(per_axis([&](int a) { return normal[a] / links[a]; }))) {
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
    return std::log(before / amplitude_later()) / (wave_number_ * wave_number_ * steps);
  }

 private:
  void step() {
    std::vector<Populations<Axes, double>> sent;
    sent.reserve(period);
    for (const auto& node : nodes_) sent.push_back(sent_by<GeneralKernel>(node, cell_, model_));
    for (int i = 0; i < period; ++i) {
      Populations<Axes, double> in{};
      for (int link = 0; link < Links<Axes>::count; ++link) {
        int source = i;
        for (int a = 0; a < Axes; ++a) source -= normal_.at(a) * Links<Axes>::step(link, a);
        in.f[link] = sent[wrapped(source, period)].f[link];
        if (link < Links<Axes>::faces) in.g[link] = sent[wrapped(source, period)].g[link];
      }
      nodes_[i] = arrived<GeneralKernel>(nodes_[i], 0.0, sent[i], in, cell_);
    }
  }

  Model<Axes, double> model_;
  std::array<int, 3> normal_;
  GradedCell<Axes, double> cell_;
  double wave_number_;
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

  GradedCell<axes, double> random_cell() {
    const auto links = [&] { return per_axis([&](int /*axis*/) { return 2 + uniform(1); }); };
    const auto forward = links();
    return cell_of<axes>(forward, links());
  }

  static void expect_equal(const Sent& a, const Sent& b) {
    for (int i = 0; i < L::count; ++i) EXPECT_NEAR(a.f[i], b.f[i], 1e-15) << "f" << i;
    for (int i = 0; i < L::faces; ++i) EXPECT_NEAR(a.g[i], b.g[i], 1e-15) << "g" << i;
  }

 private:
  std::mt19937 random_{12};
};
TYPED_TEST_SUITE(LowMachNode, TwoAndThree, );

/// Cubes, and cells that are long in one way or another.
constexpr std::array<Vector, 3> shapes{{{1, 1, 1}, {1, 2.5, 1.5}, {3, 1, 1}}};

TYPED_TEST(LowMachNode, ShearWaveDecaysWithTheViscosity) {
  constexpr int axes = TestFixture::axes;
  for (const auto& links : shapes) {
    for (const auto& direction : this->directions()) {
      Vec<axes, double> across{};
      for (int a = 0; a < axes; ++a) across[a] = direction.across.at(a) * links[a];
      PlaneWave<axes> wave(air(), direction.normal, links, [&](double phase) {
        Primitives<axes> given;
        for (int a = 0; a < axes; ++a) given.velocity[a] = 1e-4 * across[a] * std::sin(phase);
        return given;
      });
      EXPECT_NEAR(wave.diffusivity([&](const auto& state) { return dot(state.velocity, across); }) / air().viscosity, 1,
                  2e-3)
          << testing::PrintToString(direction.normal) << testing::PrintToString(links);
    }
  }
}

TYPED_TEST(LowMachNode, HeatWaveDecaysWithTheDiffusivity) {
  constexpr int axes = TestFixture::axes;
  for (const auto& physics : {air(), boussinesq_fluid()}) {
    for (const auto& links : shapes) {
      for (const auto& direction : this->directions()) {
        PlaneWave<axes> wave(physics, direction.normal, links, [&](double phase) {
          const double temperature = 1 + 1e-4 * std::sin(phase);
          return Primitives<axes>{physics.is_compressible() ? 1 / temperature : 1, temperature};
        });
        // Sound leaves the entropy alone.
        const auto entropy = [&](const auto& state) {
          return cp * state.temperature_excess - (physics.is_compressible() ? state.pressure_excess : 0);
        };
        EXPECT_NEAR(wave.diffusivity(entropy) / (physics.conductivity / cp), 1, 3e-3)
            << testing::PrintToString(direction.normal) << testing::PrintToString(links);
      }
    }
  }
}

/// The collision as docs/model.md states it, with whole tensors, against the moments of what a node sends.
TYPED_TEST(LowMachNode, PopulationsHaveTheMomentsOfTheCollision) {
  constexpr int axes = TestFixture::axes;
  constexpr double omega = under_relaxation;
  using L = Links<axes>;
  for (int trial = 0; trial < 50 && !this->HasFailure(); ++trial) {
    auto physics = air();
    for (int a = 0; a < axes; ++a) physics.gravity[a] = this->uniform(0.02);
    const auto node = this->random_node();
    const auto cell = this->random_cell();
    const auto out = sent_by<SutherlandGasKernel>(node, cell, Model<axes, double>(physics));

    const double rho = 1 + node.density_excess;
    const double t = (node.energy - gas_constant + rho * cp) / (rho * cv);
    const double p = gas_constant * (rho * t - 1);
    const double mu = physics.viscosity * physics.viscosity_law.value(t) / omega;
    const double phi = physics.transverse_weight;
    const double s = 1 / (mu / phi + 0.5);
    const double sigma =
        1 / (3 * physics.conductivity * physics.viscosity_law.value(t) / physics.lattice_capacity + 0.5);
    const auto force = scaled((rho - 1) / omega, physics.gravity);
    const auto sum = [](auto term) {
      double total = 0;
      for (int a = 0; a < axes; ++a) total += term(a);
      return total;
    };
    const auto u = [&](int a) { return (node.momentum[a] + force.at(a) / 2) / rho; };
    const auto d = [&](int a) { return node.energy_flux[a] - rho * cp * (t - 1) * u(a); };
    const auto u_g = [&](int a) { return u(a) * 3 * omega * rho / t * sigma * d(a) / physics.lattice_capacity; };
    const auto work = [&](int a, int b) { return (force.at(a) * u(b) + u(a) * force.at(b)) / 2; };
    const auto departure = [&](int a, int b) {
      return (a == b ? node.stress.diagonal(a) : node.stress.shear[a + b - 1]) - rho * u(a) * u(b) + work(a, b);
    };
    const auto k = [&](int a) { return cell.link_product(a); };
    const auto r = [&](int a) { return 1 / ((k(a) - phi / rho) / 2 + 2 * mu / rho); };
    const auto driving = [&](int a) { return departure(a, a) - (2 * mu - phi / 2) / rho * u_g(a); };
    const auto y = [&](int a) { return r(a) * (sum([&](int b) { return r(b) * driving(b); }) / sum(r) - driving(a)); };
    const auto raw = [&](int a) { return departure(a, a) + (k(a) - phi / rho) * y(a) + phi / rho * u_g(a); };
    const auto left = [&](int a) {
      return raw(a) - sum([&](int b) { return raw(b) / k(b); }) / sum([&](int b) { return 1 / k(b); });
    };

    for (int a = 0; a < axes; ++a) {
      const double ahead = cell.link(a, 1) * out.g[L::forward(a)];
      const double behind = cell.link(a, -1) * out.g[L::backward(a)];
      EXPECT_NEAR((ahead - behind) / cell.volume(), node.energy_flux[a] - sigma * d(a), 1e-15);
      EXPECT_NEAR((out.g[L::forward(a)] + out.g[L::backward(a)]) * k(a) / cell.volume(),
                  physics.lattice_capacity * (t - 1) / 3 + cp * (t - 1) * left(a) / omega, 1e-15);
      const auto length = [&](int link, int axis) {
        return L::step(link, axis) * cell.link(axis, L::step(link, axis));
      };
      const auto moment = [&](auto weight) {
        double total = 0;
        for (int link = 0; link < L::count; ++link) total += weight(link) * out.f[link] / cell.volume();
        return total;
      };
      EXPECT_NEAR(moment([&](int link) { return length(link, a); }), node.momentum[a] + force.at(a), 1e-15);
      EXPECT_NEAR(omega * moment([&](int link) { return k(a) * std::abs(L::step(link, a)); }),
                  p + rho * u(a) * u(a) + work(a, a) + left(a), 1e-14);
      for (int b = a + 1; b < axes; ++b) {
        EXPECT_NEAR(omega * moment([&](int link) { return length(link, a) * length(link, b); }),
                    rho * u(a) * u(b) + work(a, b) + (1 - s) * departure(a, b), 1e-15);
      }
    }
  }
}

TYPED_TEST(LowMachNode, EqualCellsAreGradedOnesWithLinksOfOne) {
  const Model<TestFixture::axes, double> model(air());
  const auto unit = cell_of<TestFixture::axes>({1, 1, 1}, {1, 1, 1});
  for (int trial = 0; trial < 50 && !this->HasFailure(); ++trial) {
    const auto node = this->random_node();
    const auto sent = sent_by<GeneralKernel>(node, EqualCell{}, model);
    this->expect_equal(sent, sent_by<GeneralKernel>(node, unit, model));
    const auto in = sent_by<GeneralKernel>(this->random_node(), unit, model);
    const auto on_equal = arrived<GeneralKernel>(node, 0.01, sent, in, EqualCell{});
    const auto on_graded = arrived<GeneralKernel>(node, 0.01, sent, in, unit);
    for (int i = 0; i < TestFixture::Node::count; ++i) EXPECT_NEAR(on_equal[i], on_graded[i], 1e-15) << i;
  }
}

/// Each neighbour shares the link to the node, and has any length for its other links.
TYPED_TEST(LowMachNode, UniformFlowStaysSoOnAnyCells) {
  constexpr int axes = TestFixture::axes;
  using L = Links<axes>;
  const Model<axes, double> model(air());
  const auto node = moments_from_primitives<axes>({0.7, 1.3, parts_of<axes, double>(Vector{0.05, -0.08, 0.03})}, model);
  for (int trial = 0; trial < 20; ++trial) {
    const auto cell = this->random_cell();
    const auto outer = this->random_cell();
    Populations<axes, double> in{};
    for (int link = 0; link < L::count; ++link) {
      const auto link_of = [&](int way) {
        return per_axis([&](int a) {
          const int step = a < axes ? L::step(link, a) : 0;
          return a >= axes ? 1 : step == 0 ? cell.link(a, way) : step == way ? cell.link(a, -way) : outer.link(a, way);
        });
      };
      const auto sent = sent_by<GeneralKernel>(node, cell_of<axes>(link_of(1), link_of(-1)), model);
      in.f[link] = sent.f[link];
      if (link < L::faces) in.g[link] = sent.g[link];
    }
    const auto next = arrived<GeneralKernel>(node, 0.0, sent_by<GeneralKernel>(node, cell, model), in, cell);
    for (int i = 0; i < TestFixture::Node::count; ++i) EXPECT_NEAR(next[i], node[i], 1e-15) << i;
  }
}

TYPED_TEST(LowMachNode, MomentumThatFlipsAtEachStepDies) {
  constexpr int axes = TestFixture::axes;
  using L = Links<axes>;
  const Model<axes, double> model(boussinesq_fluid());
  // The sign of j along x alternates from node to node, so what comes along x is the opposite of what the node sends.
  typename TestFixture::Node node{};
  node.momentum[0] = 1e-9;
  const auto sent = sent_by<GeneralKernel>(node, EqualCell{}, model);
  auto in = sent;
  for (int link = 0; link < L::count; ++link) in.f[link] *= L::step(link, 0) != 0 ? -1 : 1;
  EXPECT_NEAR(arrived<GeneralKernel>(node, 0.0, sent, in, EqualCell{}).momentum[0], -0.9e-9, 1e-17);
}

TYPED_TEST(LowMachNode, PrimitivesAreWhatIsObserved) {
  constexpr int axes = TestFixture::axes;
  auto physics = air();
  physics.viscous_heating = true;
  physics.gravity = {0.01, -0.02, 0.005};
  const Model<axes, double> model(physics);
  Primitives<axes> given{0.8, 1.2};
  for (int a = 0; a < axes; ++a)
    std::tie(given.velocity[a], given.heat_flux[a]) = std::pair(this->uniform(0.1), this->uniform(0.01));
  for (double& part : given.viscous_stress.normal.part) part = this->uniform(0.01);
  for (double& part : given.viscous_stress.shear.part) part = this->uniform(0.01);
  const auto seen = observe<GeneralKernel>(moments_from_primitives(given, model), EqualCell{}, model);
  EXPECT_NEAR(seen[temperature], 1.2, 1e-14);
  double squares = 2 * dot(given.viscous_stress.shear, given.viscous_stress.shear);
  for (int a = 0; a < axes; ++a) {
    EXPECT_NEAR(seen[velocity_along(a)], given.velocity[a], 1e-15);
    EXPECT_NEAR(seen[heat_flux_along(a)], given.heat_flux[a], 1e-15);
    squares += std::pow(given.viscous_stress.diagonal(a), 2);
  }
  EXPECT_NEAR(seen[place_of<axes>(viscous_dissipation)],
              squares / (2 * physics.viscosity * physics.viscosity_law.value(1.2)), 1e-15);
}

TYPED_TEST(LowMachNode, CommonFluidsAreTheGeneralOneWithoutItsFeatures) {
  for (int trial = 0; trial < 50 && !this->HasFailure(); ++trial) {
    for (auto physics : {air(), boussinesq_fluid()}) {
      (physics.is_compressible() ? physics.gravity : physics.buoyancy) =
          Vector{this->uniform(0.02), this->uniform(0.02), this->uniform(0.02)};

      const Model<TestFixture::axes, double> model(physics);
      const auto node = this->random_node();
      CompiledVariants<TestFixture::axes>::with_first_that_has(model.terms, [&]<class Variant>(Variant) {
        ASSERT_TRUE(Variant::is_lean);
        this->expect_equal(sent_by<Variant>(node, EqualCell{}, model),
                           sent_by<GeneralKernel>(node, EqualCell{}, model));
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
    case Term::graded_cells:
      physics.has_graded_cells = true;
      return physics;
    case Term::coriolis_force:
      physics.rotation = {0, 0, 0.1};
      return physics;
  }
  return std::nullopt;
}

TYPED_TEST(LowMachNode, TermThatALeanKernelLacksSendsTheRunToOneThatHasIt) {
  constexpr int axes = TestFixture::axes;
  using Sent = typename TestFixture::Sent;
  const auto node = this->random_node();
  const auto cell = this->random_cell();
  const auto sent_in = [&]<class Variant>(Variant, const Physics& physics) {
    const Model<axes, double> model(physics);
    return applies<Variant>(Term::graded_cells, model) ? sent_by<Variant>(node, cell, model)
                                                       : sent_by<Variant>(node, EqualCell{}, model);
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
      CompiledVariants<axes>::with_first_that_has(terms_of(physics), [&]<class Variant>(Variant variant) {
        ++chosen;
        EXPECT_TRUE(Variant::has(term));
        const auto sent = sent_in(variant, physics);
        this->expect_equal(sent, sent_in(Graded<GeneralKernel>{}, physics));
        EXPECT_GT(gap(sent, sent_in(lean, plain)), 1e-6);
        EXPECT_GT(gap(sent, sent_in(lean, physics)), 1e-6);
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
  for (int step = 0; step < 1 << 16; ++step) node = arrived<BoussinesqKernel>(node, 0.0F, {}, in, EqualCell{});
  EXPECT_EQ(node.density_excess, 0.5F + std::ldexp(1.0F, -14));
  EXPECT_EQ(node.energy, -0.25F + std::ldexp(3.0F, -15));
}

}  // namespace
}  // namespace thermolb::kernels::low_mach
