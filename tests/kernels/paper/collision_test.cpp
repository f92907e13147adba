#include <gtest/gtest.h>

#include <random>

#include "kernels/paper/paper_reference.hpp"
#include "kernels/paper/wall_nodes.hpp"

namespace thermolb::test::paper {
namespace {

using kernels::paper::Node;

class Collision : public testing::Test {
 protected:
  double uniform(double low, double high) { return std::uniform_real_distribution(low, high)(random_); }

  Gas random_gas(bool cubic) {
    return {uniform(0.1, 0.34),
            uniform(0.5, 1),
            uniform(0.8, 1.3),
            uniform(0.01, 0.2),
            uniform(0.01, 0.3),
            uniform(0.1, 0.5),
            uniform(0.5, 4),
            uniform(-0.01, 0.01),
            uniform(-0.01, 0.01),
            uniform(-0.01, 0.01),
            cubic};
  }

  static kernels::Physics physics_of(const Gas& gas) {
    const auto law = kernels::TransportLaw<double>::make(kernels::Law::sutherland, gas.sutherland);
    return {.eos = kernels::equation_of_state_index("ideal-gas"),
            .fluid = {.gas_constant = gas.r, .heat_capacity = gas.cv},
            .viscosity = gas.mu,
            .conductivity = gas.lambda,
            .viscosity_law = law,
            .conductivity_law = law,
            .lattice_capacity = gas.capacity,
            .body_force = {gas.gx, gas.gy},
            .gravity = {gas.gx, gas.gy},
            .heat_source = gas.heat_source,
            .bulk_ratio = gas.bulk_ratio,
            .cubic_corrections = gas.cubic};
  }

  Moments random_state(const Gas& gas) {
    auto state = equilibrium(gas, uniform(0.5, 2), uniform(-0.2, 0.2), uniform(-0.2, 0.2), uniform(0.4, 1.6));
    for (int i = 0; i < 9; ++i) {
      state.m[i] += uniform(-0.02, 0.02);
      state.n[i] += uniform(-0.02, 0.02);
    }
    return state;
  }

  /// As the solver stores it: less the gas at rest.
  static Node<double> stored(const Gas& gas, const Moments& state) {
    const auto rest = equilibrium(gas, 1, 0, 0, 1);
    const auto f = inverse_transform(state.m - rest.m);
    const auto g = inverse_transform(state.n - rest.n);
    Node<double> node{};
    std::copy(f.begin(), f.end(), std::begin(node.density.value));
    std::copy(g.begin(), g.end(), std::begin(node.energy.value));
    return node;
  }

  static void expect_equal(const Node<double>& a, const Node<double>& b) {
    for (int i = 0; i < 9; ++i) {
      EXPECT_NEAR(a.density[i], b.density[i], 1e-13) << "f" << i;
      EXPECT_NEAR(a.energy[i], b.energy[i], 1e-13) << "g" << i;
    }
  }

 private:
  std::mt19937 random_{2018};
};

TEST_F(Collision, IsThePapersMatrixByMatrix) {
  for (int trial = 0; trial < 400 && !HasFailure(); ++trial) {
    const auto gas = random_gas(trial % 4 != 0);
    const auto in = random_state(gas);
    const std::array gradient{uniform(-0.1, 0.1), uniform(-0.1, 0.1)};
    const auto ours = kernels::paper::collide(stored(gas, in), {gradient[0], gradient[1]},
                                              kernels::paper::Model<double>(physics_of(gas)));
    expect_equal(ours, stored(gas, collide(gas, in, gradient)));
  }
}

TEST_F(Collision, WallExtrapolationCanBeInverted) {
  for (int trial = 0; trial < 100 && !HasFailure(); ++trial) {
    const auto gas = random_gas(true);
    const kernels::paper::Model<double> model(physics_of(gas));
    const auto in = stored(gas, random_state(gas));
    const auto node = kernels::paper::decompose(in, model);
    expect_equal(kernels::paper::compose(node.state, departures(fluxes(node, model), node.state, model), model), in);
  }
}

}  // namespace
}  // namespace thermolb::test::paper
