// Each boundary condition alone, in two and three dimensions. A condition is exact for a flow if it hands a node what
// the node beyond the surface would send, were the flow to go on there.
#include <functional>
#include <random>

#include "kernels/low_mach/boundary/bounce_back.hpp"
#include "kernels/low_mach/boundary/lists.hpp"
#include "kernels/low_mach/primitives.hpp"
#include "kernels/low_mach/sample_fluids.hpp"

namespace thermolb::kernels::low_mach {
namespace {

constexpr std::array distances{0.0F, 0.03125F, 0.25F, 0.4375F, 0.5F, 0.5625F, 0.75F, 1.0F};

/// Positions are in links, from the node that the condition acts on.
struct Flow {
  std::function<Vector(const Vector&)> velocity = [](const Vector& /*at*/) { return Vector{}; };
  std::function<double(const Vector&)> temperature = [](const Vector& /*at*/) { return 1.0; };
  std::function<double(const Vector&)> density = [](const Vector& /*at*/) { return 1.0; };
};

template <int Axes>
Vector step_of(int link) {
  return per_axis([&](int axis) { return axis < Axes ? 1.0 * Links<Axes>::step(link, axis) : 0; });
}

/// It is exact for a parabola.
template <int Axes, class Function>
Vector gradient(const Function& function, const Vector& at) {
  return per_axis([&](int axis) {
    const auto step = axis < Axes ? step_of<Axes>(Links<Axes>::forward(axis)) : Vector{};
    return (function(difference(at, scaled(-1, step))) - function(difference(at, step))) / 2;
  });
}

/// The neighbour is the next node away from the surface.
template <int Axes>
LinkGeometry cut_at(int link, float distance) {
  return {static_cast<std::uint8_t>(link), static_cast<std::uint8_t>(link < Links<Axes>::faces ? link : 0),
          parts_of<most_axes, std::int8_t>(step_of<Axes>(link)), distance};
}

/// A link through a flat wall on one face of the cell.
LinkGeometry through_face(int link, int face) {
  return {static_cast<std::uint8_t>(link), static_cast<std::uint8_t>(face)};
}

template <int Axes>
std::vector<int> links_through(int face) {
  std::vector<int> links;
  for (int link = 0; link < Links<Axes>::count; ++link) {
    if (inner(step_of<Axes>(link), step_of<Axes>(face)) > 0) links.push_back(link);
  }
  return links;
}

/// A node and its neighbours in a flow, with the stress of Newton's law and the heat flux of Fourier's.
template <int Axes>
class Neighbourhood {
 public:
  /// Channel 1 of the signals holds this.
  static constexpr double signal = 4;

  Neighbourhood(const Physics& physics, Flow flow)
      : physics_(physics),
        flow_(std::move(flow)),
        around_{nullptr, signals_.data(), materials_.data(), {}, layout(), Model<Axes, double>(physics)},
        state_(around_.grid.size()) {
    around_.state = state_.data();
    for_each_index(around_.grid.nodes, [&](const Index& node) {
      store(node, moments_at(per_axis([&](int axis) { return 1.0 * (node[axis] - middle[axis]); })));
    });
  }
  Neighbourhood(const Neighbourhood&) = delete;

  Vector heat_flux(const Vector& at) const {
    return scaled(-physics_.conductivity, gradient<Axes>(flow_.temperature, at));
  }

  /// Puts a conductor in the place of the node that a face's link comes from.
  void put_solid(int face, double conductivity, double heat_capacity, double temperature, const Vector& flux) {
    const double capacity = std::min(18 * conductivity, heat_capacity / 2);
    const double rate = 1 / (3 * conductivity / capacity + 0.5);
    materials_[first_conductor] = {1 / heat_capacity, capacity / 6, rate};
    Moments<Axes, double> solid{};
    solid.energy = temperature - 1;
    solid.energy_flux = parts_of<Axes, double>(scaled(1 / (1 - rate / 2), flux));
    store(around_.moved(middle, L::opposite(face)), solid);
  }

  template <class Condition, class... Rest>
  auto apply(const Condition& condition, const LinkGeometry& geometry, const Rest&... rest) const {
    const auto here = around_.look(middle);
    const auto next = around_.look(around_.moved_by(middle, geometry.to_neighbour));
    return condition.apply(LinkSite<Axes, double>{geometry, around_, middle, here, next}, rest...);
  }

  double g_out(int face) const { return around_.look(middle).sent.g[L::opposite(face)]; }
  /// The corrections to plain bounce-back that would give the node what the flow beyond it sends.
  double exact_f(int link) const { return beyond(link).f[link] - around_.look(middle).sent.f[L::opposite(link)]; }
  double exact_g(int face) const { return beyond(face).g[face] - g_out(face); }

 private:
  using L = Links<Axes>;
  static constexpr Index middle{1, 1, Axes - 2};

  static SlabLayout layout() {
    SlabLayout grid{.axes = Axes, .nodes = {3, 3, Axes == 2 ? 1 : 3}, .values = Moments<Axes, double>::stored};
    grid.lay_out(sizeof(double));
    return grid;
  }

  Moments<Axes, double> moments_at(const Vector& at) const {
    const auto slopes =
        per_axis([&](int a) { return gradient<Axes>([&](const Vector& x) { return flow_.velocity(x)[a]; }, at); });
    const auto stress = [&](int a, int b) { return physics_.viscosity * (slopes[a][b] + slopes[b][a]); };
    Primitives<Axes> given{flow_.density(at), flow_.temperature(at), parts_of<Axes, double>(flow_.velocity(at))};
    given.heat_flux = parts_of<Axes, double>(heat_flux(at));
    for (int a = 0; a + 1 < Axes; ++a) given.viscous_stress.normal[a] = stress(a, a) - stress(Axes - 1, Axes - 1);
    for (int plane = 0; plane < L::planes; ++plane)
      given.viscous_stress.shear[plane] = stress(L::first_axis(plane), L::second_axis(plane));
    return moments_from_primitives(given, around_.model);
  }

  void store(const Index& node, const Moments<Axes, double>& moments) {
    moments.store(state_.data() + around_.offset(node), around_.grid.pitch);
  }
  Populations<Axes, double> beyond(int link) const {
    return around_.look(around_.moved(middle, L::opposite(link))).sent;
  }

  Physics physics_;
  Flow flow_;
  std::array<double, 2> signals_{1, signal};
  std::array<Material, first_conductor + 1> materials_{};
  Surroundings<Axes, double> around_;
  std::vector<double> state_;
};

/// A value that comes through the channel that changes in time.
TimeValue varying(double value) { return {value / Neighbourhood<2>::signal, 1}; }

TimeVector in_time(const Vector& velocity) { return {{{velocity[0]}, varying(velocity[1]), varying(velocity[2])}}; }

Physics with_tau(double tau) {
  auto physics = boussinesq_fluid();
  physics.viscosity = (tau - 0.5) / 3;
  return physics;
}

/// The flows are so slow that their inertia is under a millionth of them.
constexpr double creep = 1e-9;

/// Over `creep`: by how much the rule misses the speed of the halfway wall that would be exact.
template <int Axes>
double slip(const Physics& physics, const Flow& flow, int link, float distance) {
  const Neighbourhood<Axes> nodes(physics, flow);
  const auto result =
      nodes.apply(InterpolatedBounceBack{in_time(flow.velocity(scaled(-distance, step_of<Axes>(link))))},
                  cut_at<Axes>(link, distance));
  const double phi = physics.transverse_weight;
  const double weight = link < Links<Axes>::faces ? (1 - (Axes - 1) * phi) / 2 : phi / 4;
  EXPECT_NEAR(result.f, 2 * weight * result.wall_speed, 1e-12 * creep);
  return (result.f - nodes.exact_f(link)) / (2 * weight * creep);
}

Flow linear_temperature(double at_node, const Vector& slope) {
  return {.temperature = [=](const Vector& at) { return at_node + inner(slope, at); }};
}

constexpr Vector oblique_slope{0.03, -0.02, 0.05};
constexpr LinkFlow<double> at_rest{};

template <class AxesConstant>
class BounceBack : public testing::Test {};
TYPED_TEST_SUITE(BounceBack, TwoAndThree, );

TYPED_TEST(BounceBack, MovingWallsAroundACornerKeepTheMassAndDoWork) {
  constexpr int axes = TypeParam::value;
  using L = Links<axes>;
  auto physics = air();
  physics.viscous_heating = true;
  const Model<axes, double> model(physics);
  Walls<axes, double> walls;
  for (int link = 0; link < L::count; ++link) {
    if (L::step(link, 0) > 0 || L::step(link, 1) < 0) walls.kinds.blocked |= 1U << link;
  }
  // Both walls slide along the last axis that they can.
  const int left = L::forward(0);
  const int top = L::backward(1);
  walls.kinds.moving = 1U << left | 1U << top;
  walls.velocity[left][axes - 2] = 0.03;
  walls.velocity[top][axes - 2] = -0.05;

  const auto out = leaving(collide<GeneralKernel>(Moments<axes, double>{}, EqualCell{}, model), EqualCell{}, model);
  double mass = 0;
  double energy = 0;
  bounce_back<GeneralKernel>(
      walls, out, EqualCell{}, model, [&](int link, double f) { mass += f - out.f[L::opposite(link)]; },
      [&](int face, double g) { energy += g - out.g[L::opposite(face)]; });
  EXPECT_NEAR(mass, 0, 1e-17);
  // On a fluid at rest, each wall's stress is omega phi u in the first step. In 2D they share the corner's link.
  EXPECT_NEAR(
      energy,
      (0.03 * 0.03 + 0.05 * 0.05 + (axes == 2 ? 0.03 * 0.05 : 0)) * under_relaxation * physics.transverse_weight,
      1e-17);
}

template <class AxesConstant>
class LinkCondition : public testing::Test {};
TYPED_TEST_SUITE(LinkCondition, TwoAndThree, );

TYPED_TEST(LinkCondition, InterpolatedBounceBackIsExactForALinearProfile) {
  constexpr int axes = TypeParam::value;
  const Flow flow{[](const Vector& at) {
    const auto [x, y, z] = at;
    return scaled(creep, {1 + 2 * x + 3 * y - z, -2 + x - 2 * y + 4 * z, axes == 3 ? 0.5 - 3 * x + y : 0});
  }};
  for (const double tau : {0.505, 0.55, 0.65, 0.8, 1.5}) {
    for (int link = 0; link < Links<axes>::count; ++link) {
      for (const float q : distances)
        EXPECT_NEAR(slip<axes>(with_tau(tau), flow, link, q), 0, 1e-6) << tau << ", link " << link << ", q " << q;
    }
  }
}

/// This flow solves Stokes' equations with no force and at one pressure, as the one between turning cylinders does.
TYPED_TEST(LinkCondition, InterpolatedBounceBackIsExactForAParabolicProfile) {
  constexpr int axes = TypeParam::value;
  const Flow flow{[](const Vector& at) {
    const auto [x, y, z] = difference(at, {0.3, -0.6, 0.2});
    return scaled(creep, axes == 2 ? Vector{y * y - x * x, 2 * x * y, 0}
                                   : Vector{y * y - z * z, 2 * (z * z - x * x), 4 * (x * x - y * y)});
  }};
  for (const double tau : {0.6, 0.64, 0.68}) {
    for (int link = 0; link < Links<axes>::count; ++link) {
      for (const float q : distances)
        EXPECT_NEAR(slip<axes>(with_tau(tau), flow, link, q), 0, 1e-5) << tau << ", link " << link << ", q " << q;
    }
  }
}

/// The rule knows neither the force nor the pressure's gradient, which add half of mu u'' to what a node sends.
TYPED_TEST(LinkCondition, InterpolatedBounceBackMissesPoiseuillesProfileByAtMostHalfTheForce) {
  constexpr int axes = TypeParam::value;
  for (const double tau : {0.6, 0.68}) {
    auto physics = with_tau(tau);
    physics.body_force = {2 * creep * physics.viscosity, 0, 0};
    for (const int link : links_through<axes>(Links<axes>::forward(1))) {
      for (const float q : distances) {
        const Flow flow{[q](const Vector& at) { return Vector{creep * (at[1] + q) * (7 - at[1]), 0, 0}; }};
        EXPECT_LT(std::abs(slip<axes>(physics, flow, link, q)), physics.viscosity / under_relaxation + 1e-5)
            << tau << ", link " << link << ", q " << q;
      }
    }
  }
}

TYPED_TEST(LinkCondition, CloseSurfaceWithoutANeighbourActsHalfway) {
  constexpr int axes = TypeParam::value;
  auto flow = linear_temperature(1.1, oblique_slope);
  flow.velocity = [](const Vector& at) { return Vector{0.01 * (1 + at[1]), 0.02, 0}; };
  const Neighbourhood<axes> nodes(with_tau(0.65), flow);
  auto geometry = cut_at<axes>(0, 0.25F);
  geometry.to_neighbour = {};
  EXPECT_EQ(nodes.apply(InterpolatedBounceBack{}, geometry).f, 0);
  EXPECT_NEAR(2 * nodes.g_out(0) + nodes.apply(AntiBounceBack{{0.2}}, geometry, at_rest).g,
              air().lattice_capacity * 0.2 / 3, 1e-16);
}

TYPED_TEST(LinkCondition, AntiBounceBackIsExactForALinearProfile) {
  constexpr int axes = TypeParam::value;
  const auto flow = linear_temperature(1.1, oblique_slope);
  for (const double conductivity : {0.001, 0.01, 0.2}) {
    auto physics = boussinesq_fluid();
    physics.conductivity = conductivity;
    const Neighbourhood<axes> nodes(physics, flow);
    for (int face = 0; face < Links<axes>::faces; ++face) {
      const auto step = step_of<axes>(face);
      for (const float q : distances) {
        const AntiBounceBack wall{varying(flow.temperature(scaled(-q, step)) - 1)};
        EXPECT_NEAR(nodes.apply(wall, cut_at<axes>(face, q), at_rest).g, -conductivity * inner(oblique_slope, step),
                    1e-15)
            << conductivity << ", face " << face << ", q " << q;
      }
    }
  }
}

TYPED_TEST(LinkCondition, NeumannKeepsTheProfileOfItsFlux) {
  constexpr int axes = TypeParam::value;
  const Neighbourhood<axes> nodes(boussinesq_fluid(), linear_temperature(1.1, oblique_slope));
  for (int face = 0; face < Links<axes>::faces; ++face) {
    const Neumann wall{varying(inner(nodes.heat_flux({}), step_of<axes>(face)))};
    EXPECT_NEAR(nodes.apply(wall, through_face(face, face), at_rest).g, nodes.exact_g(face), 1e-15) << face;
  }
}

TYPED_TEST(LinkCondition, CurvedNeumannIsExactForAParabolicProfileAtAnyAngle) {
  constexpr int axes = TypeParam::value;
  const Flow flow{.temperature = [](const Vector& at) {
    const auto [x, y, z] = at;
    return 1.1 + inner(oblique_slope, at) + 0.01 * (x * x - y * y + x * y + y * z);
  }};
  const Neighbourhood<axes> nodes(boussinesq_fluid(), flow);
  const auto slant = axes == 2 ? Vector{0.6, 0.8, 0} : Vector{2.0 / 7, 3.0 / 7, 6.0 / 7};
  for (int face = 0; face < Links<axes>::faces; ++face) {
    const auto step = step_of<axes>(face);
    const auto normal = scaled(face % 2 == 0 ? 1 : -1, slant);
    for (const float q : distances) {
      const double flux = inner(normal, nodes.heat_flux(scaled(-q, step)));
      const CurvedNeumann wall{varying(flux), parts_of<most_axes, float>(normal), 0.75F};
      const auto heat = nodes.apply(wall, cut_at<axes>(face, q), at_rest);
      EXPECT_NEAR(heat.g, inner(step, nodes.heat_flux(scaled(-0.5, step))), 1e-10) << face << ", q " << q;
      EXPECT_DOUBLE_EQ(heat.prescribed, 0.75 * flux);
    }
  }
}

TYPED_TEST(LinkCondition, CurvedNeumannOnAFaceIsNeumann) {
  constexpr int axes = TypeParam::value;
  const Neighbourhood<axes> nodes(boussinesq_fluid(), linear_temperature(1.1, oblique_slope));
  for (int face = 0; face < Links<axes>::faces; ++face) {
    const CurvedNeumann wall{{0.002}, parts_of<most_axes, float>(step_of<axes>(face))};
    EXPECT_NEAR(nodes.apply(wall, cut_at<axes>(face, 0.5F), at_rest).g, 0.002, 1e-16);
    // What the flow's condition lets through the face brings the node's enthalpy.
    EXPECT_NEAR(nodes.apply(wall, cut_at<axes>(face, 0.5F), LinkFlow<double>{.wall_speed = 0.01}).g,
                0.002 + 0.01 * cp * 0.1, 1e-16);
  }
}

/// lambda / C is 0.1, and then 1.
TYPED_TEST(LinkCondition, CurvedNeumannHandsBackLessWhereThatWouldFeedAWave) {
  constexpr int axes = TypeParam::value;
  const auto handed_back = [](double diffusivity, double speed) {
    auto physics = boussinesq_fluid();
    physics.lattice_capacity = cp / 2;
    physics.conductivity = diffusivity * physics.lattice_capacity;
    auto flow = linear_temperature(1.1, {0.04, -0.03, 0});  // along the surface
    flow.velocity = [=](const Vector& /*at*/) { return Vector{0.8 * speed, -0.6 * speed, 0}; };
    const Neighbourhood<axes> nodes(physics, flow);
    return nodes.apply(CurvedNeumann{{}, {{0.6F, 0.8F, 0}}}, cut_at<axes>(0, 0.25F), at_rest).g /
           nodes.heat_flux({})[0];
  };
  EXPECT_NEAR(handed_back(0.1, 0), 1, 1e-6);
  EXPECT_NEAR(handed_back(0.1, 0.1), 1.0 / 3, 1e-6);
  EXPECT_EQ(handed_back(1, 0), 0);
}

double balance(const Robin& wall, double ambient, double temperature) {
  return wall.flux.factor + wall.transfer * (ambient - temperature) +
         wall.radiation * (std::pow(ambient, 4) - std::pow(temperature, 4));
}

TYPED_TEST(LinkCondition, RobinKeepsTheProfileThatMeetsItsBalance) {
  constexpr int axes = TypeParam::value;
  const auto physics = boussinesq_fluid();
  for (const auto& [transfer, radiation] : {std::pair{2e-3, 0.0}, {0.0, 5e-4}, {2e-3, 5e-4}}) {
    for (const auto& [ambient, at_wall] : {std::pair{0.7, 1.2}, {1.5, 0.9}}) {
      const Robin wall{{3e-4}, varying(ambient - 1), transfer, radiation};
      const double flux = balance(wall, ambient, at_wall);
      const double slope = -flux / physics.conductivity;
      for (int face = 0; face < Links<axes>::faces; ++face) {
        const Neighbourhood<axes> nodes(physics,
                                        linear_temperature(at_wall + slope / 2, scaled(slope, step_of<axes>(face))));
        EXPECT_NEAR(nodes.apply(wall, through_face(face, face), at_rest).g, flux, 1e-15) << radiation << ", " << face;
      }
    }
  }
}

TYPED_TEST(LinkCondition, RobinMeetsItsBalanceFarFromASteadyState) {
  const auto physics = boussinesq_fluid();
  const Neighbourhood<TypeParam::value> nodes(physics, linear_temperature(1.1, oblique_slope));
  for (const auto& [transfer, radiation] : {std::pair{10.0, 0.0}, {0.0, 1.0}, {0.01, 0.01}}) {
    for (const double ambient : {0.3, 3.0}) {
      const Robin wall{{3e-4}, {ambient - 1}, transfer, radiation};
      const double flux = nodes.apply(wall, through_face(0, 0), at_rest).g;
      const double at_wall = 1 + 3 * (2 * nodes.g_out(0) + flux) / physics.lattice_capacity;
      EXPECT_NEAR(flux, balance(wall, ambient, at_wall), 1e-12) << transfer << ", " << radiation << ", " << ambient;
    }
  }
}

TYPED_TEST(LinkCondition, ConjugateInterfaceKeepsTemperatureAndFluxContinuous) {
  constexpr int axes = TypeParam::value;
  const auto physics = boussinesq_fluid();
  constexpr double at_surface = 1.1, into_fluid = 4e-4;
  for (const double ratio : {0.1, 1.0, 1e4}) {
    for (const double released : {0.0, 3e-4}) {
      for (int face = 0; face < Links<axes>::faces; ++face) {
        const auto step = step_of<axes>(face);
        const double slope = -into_fluid / physics.conductivity;
        Neighbourhood<axes> nodes(physics, linear_temperature(at_surface + slope / 2, scaled(slope, step)));
        const double from_solid = into_fluid - released;
        const double conductivity = ratio * physics.conductivity;
        nodes.put_solid(face, conductivity, 7, at_surface + from_solid / conductivity / 2, scaled(from_solid, step));
        EXPECT_NEAR(nodes.apply(ConjugateInterface{varying(released)}, through_face(face, face), at_rest).g, into_fluid,
                    1e-15)
            << ratio << ", " << released << ", face " << face;
      }
    }
  }
}

/// At the reference pressure.
Flow uniform_gas(const Vector& velocity, double temperature) {
  return {[=](const Vector& /*at*/) { return velocity; }, [=](const Vector& /*at*/) { return temperature; },
          [=](const Vector& /*at*/) { return 1 / temperature; }};
}

/// The inlet's gas is at 0.8, and the node's at 1.25. On half of the faces the inlet sucks.
TYPED_TEST(LinkCondition, InletPassesTheMassAndTheEnthalpyOfTheSideUpwind) {
  constexpr int axes = TypeParam::value;
  const Vector velocity{0.02, -0.03, axes == 3 ? 0.01 : 0};
  const Neighbourhood<axes> nodes(air(), uniform_gas(velocity, 1.25));
  for (int face = 0; face < Links<axes>::faces; ++face) {
    const double across = inner(step_of<axes>(face), velocity);
    const double upwind = across > 0 ? 0.8 : 1.25;
    const Neighbourhood<axes> all_upwind(air(), uniform_gas(velocity, upwind));
    double mass = 0;
    double enthalpy = 0;
    for (const int link : links_through<axes>(face)) {
      const VelocityInlet inlet{in_time(velocity), varying(1 / 0.8)};
      const auto flow = nodes.apply(inlet, through_face(link, face));
      EXPECT_NEAR(flow.f, all_upwind.exact_f(link), 1e-16) << link;
      mass += flow.mass;
      enthalpy += nodes.apply(UpwindEnthalpy{varying(cp * (0.8 - 1))}, through_face(link, face), flow).g;
    }
    EXPECT_NEAR(mass, across / upwind, 1e-16) << face;
    EXPECT_NEAR(enthalpy, across / upwind * cp * (upwind - 1), 1e-16) << face;
  }
}

TYPED_TEST(LinkCondition, InletSucksABoussinesqFluidAtItsOneDensity) {
  const Neighbourhood<TypeParam::value> squeezed(boussinesq_fluid(),
                                                 {.density = [](const Vector& /*at*/) { return 1.03; }});
  double mass = 0;
  for (const int link : links_through<TypeParam::value>(0))
    mass += squeezed.apply(VelocityInlet{in_time({-0.02, 0, 0}), {1}}, through_face(link, 0)).mass;
  EXPECT_NEAR(mass, -0.02, 1e-16);
}

/// The pressure at the face is the reference, or by Bernoulli's law lower where the fluid comes in from rest.
TYPED_TEST(LinkCondition, OutletKeepsALinearPressureAndAShear) {
  constexpr int axes = TypeParam::value;
  for (const double inflow : {-0.01, 0.01}) {
    for (int face = 0; face < Links<axes>::faces; ++face) {
      const auto step = step_of<axes>(face);
      const auto aside = step_of<axes>((face + 2) % Links<axes>::faces);
      const double at_face = inflow > 0 ? -inflow * inflow / 2 : 0;
      Flow flow{.temperature = [](const Vector& /*at*/) { return 1.2; }};
      flow.density = [&](const Vector& at) {
        return 1 + (at_face + 1e-6 * (inner(step, at) + 0.5)) / boussinesq_fluid().fluid.gas_constant;
      };
      flow.velocity = [&](const Vector& at) {
        return scaled((inflow + 1e-6 * inner(aside, at)) / flow.density(at), step);
      };
      const Neighbourhood<axes> nodes(boussinesq_fluid(), flow);
      double enthalpy = 0;
      for (const int link : links_through<axes>(face)) {
        auto geometry = through_face(link, face);
        geometry.to_neighbour = parts_of<most_axes, std::int8_t>(difference(step, step_of<axes>(link)));
        const auto result = nodes.apply(PressureOutlet{}, geometry);
        // The gradients change f by about 1e-6. The outlet drops the normal stress, which is a hundredth of that.
        EXPECT_NEAR(result.f, nodes.exact_f(link), 2e-8) << inflow << ", face " << face << ", link " << link;
        enthalpy += nodes.apply(UpwindEnthalpy{{cp * -0.1}}, geometry, result).g;
      }
      EXPECT_NEAR(enthalpy, inflow * cp * (inflow > 0 ? -0.1 : 0.2), 1e-16) << inflow << ", face " << face;
    }
  }
}

/// Links that leak, and share two corrections.
class FluxCorrection : public testing::Test {
 protected:
  struct Link {
    FluxShare share;
    double leak;
  };

  FluxCorrection() {
    std::uniform_real_distribution weight(0.1F, 1.0F);
    std::uniform_real_distribution leak(-1e-3, 2e-3);
    std::array<double, 2> weights{};
    for (int i = 0; i < 300; ++i) {
      // The second correction's sum is negative.
      const auto& link = links.emplace_back(Link{{i % 2, weight(random)}, (i % 2 == 0 ? 1 : -1) * leak(random)});
      weights.at(i % 2) += link.share.weight;
    }
    gains = {1 / weights[0], 1 / weights[1]};
  }

  /// Returns what each correction's links let in, once they have given their shares back.
  std::array<double, 2> step() {
    std::array<double, 2> net{};
    for (const auto& [share, leak] : links) {
      const double counted = corrections.count(share, static_cast<int>(random() % 1000), leak);
      EXPECT_NEAR(counted, leak, 1e-13);
      net.at(share.correction) += counted;
    }
    excess = {corrections.excess(0), corrections.excess(1)};
    GivenBack given_back(corrections);
    for (const auto& link : links) net.at(link.share.correction) -= given_back(link.share);
    counters = {};
    return net;
  }

  std::mt19937 random{4};
  std::vector<Link> links;
  std::array<double, 2> gains{}, excess{};
  std::array<Counters::Count, std::size_t{2} * 32> counters{};
  FluxCorrections<double, 32> corrections{gains.data(), counters.data()};
};

TEST_F(FluxCorrection, GivesBackWhatLeakedInAnyOrder) {
  step();
  const auto first = excess;
  for (int trial = 0; trial < 5; ++trial) {
    std::ranges::shuffle(links, random);
    for (const double net : step()) EXPECT_NEAR(net, 0, 2e-16);
    EXPECT_EQ(excess, first);
  }
}

TEST_F(FluxCorrection, LeavesOtherLinksAloneAndLetsADivergenceShow) {
  EXPECT_EQ(corrections.count({}, 0, 0.1), 0.1);
  EXPECT_TRUE(std::isnan(corrections.count({0, 1}, 0, NAN)));
  EXPECT_EQ(corrections.count({0, 1}, 0, -1e30), -1e30);
  for (const double net : step()) EXPECT_NEAR(net, 0, 2e-16);
  EXPECT_EQ(GivenBack(corrections)({-1, 1}), 0);
}

TEST(KindLists, FindEachItemAgainOnTheHostAndThroughPointers) {
  KindLists<HostList, int, double, char> lists;
  const std::array entries{lists.add(2.5), lists.add(7), lists.add('a'), ListEntry{}, lists.add(0.5), lists.add(9)};
  const auto visited = [&](const auto& from) {
    std::string text;
    for (const auto& entry : entries) {
      from.visit(entry, [&](const auto& item) { text += (std::ostringstream() << item).str(); });
      text += ";";
    }
    return text;
  };
  EXPECT_EQ(visited(lists), "2.5;7;a;;0.5;9;");
  EXPECT_EQ(visited(lists.converted<ListPointer>([](const auto& list) { return list.data(); })), "2.5;7;a;;0.5;9;");
}

}  // namespace
}  // namespace thermolb::kernels::low_mach
