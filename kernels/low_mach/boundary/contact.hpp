// What the rules of a node add to the populations that come back to it. docs/enclosures.md has the formulas.
#pragma once

#include "kernels/low_mach/boundary/rules.hpp"

namespace thermolb::kernels::low_mach {

template <class Scalar>
struct PopulationCorrection {
  Scalar f = 0, g = 0;
};

/// The state before a step, as the rules read it. Nodes count from the slab's first.
template <int Axes, class Scalar>
struct Surroundings {
  const Scalar* state;
  const Scalar* drives;
  const Material* materials;
  SlabLayout grid;
  Model<Axes, Scalar> model;

  /// Of a solid, only what it sends.
  struct Node {
    State<Axes, Scalar> state;
    Vec<Axes, Scalar> heat_flux;
    Populations<Axes, Scalar> sent;
    Traceless<Axes, Scalar> stress{};  // A
    Rates<Scalar> rates{};
  };

  THERMOLB_INLINE Offset offset(const Index& node) const { return grid.node(node[0], grid.row_of<Axes>(node)); }
  THERMOLB_INLINE Moments<Axes, Scalar> moments(const Index& node) const {
    return Moments<Axes, Scalar>::load(state + offset(node), grid.pitch);
  }
  THERMOLB_INLINE Scalar value(const TimeValue& given) const {
    return static_cast<Scalar>(given.factor) * drives[given.channel];
  }

  /// Along the last axis, ghost layers hold the periodic images.
  THERMOLB_INLINE Index moved(Index node, int link) const {
    THERMOLB_EACH (a, Axes) {
      node[a] += Links<Axes>::step(link, a);
      if (a + 1 < Axes && grid.periodic[a])
        node[a] += node[a] < 0 ? grid.nodes[a] : node[a] < grid.nodes[a] ? 0 : -grid.nodes[a];
    }
    return node;
  }

  THERMOLB_INLINE Node look(const Index& node, int cell_type = fluid_cell) const {
    const auto in = moments(node);
    if (cell_type != fluid_cell) return {{}, {}, leaving_solid(in, materials[cell_type], model)};
    const auto fluid = macroscopic_state<GeneralKernel>(in, specific_volume(in), model);
    const auto rates = relaxation_rates<GeneralKernel>(fluid, model);
    auto flux = flux_departure<GeneralKernel>(in, fluid, rates, model);
    THERMOLB_EACH (a, Axes) flux[a] *= 1 - 0.5F * rates.heat;
    return {fluid, flux, leaving(collide<GeneralKernel>(in, fluid, rates, model)), stress_departure(in, fluid), rates};
  }
};

/// The rules of one node.
template <int Axes, class Scalar>
class Contact {
 public:
  THERMOLB_INLINE Contact(const Surroundings<Axes, Scalar>& around, const Index& node, int cell_type)
      : around_(around), node_(node), here_(around.look(node, cell_type)) {}

  THERMOLB_INLINE PopulationCorrection<Scalar> answer(const Rule& rule) const {
    if (rule.flow == Rule::Flow::inlet) return at_inlet(rule);
    return rule.flow == Rule::Flow::outlet ? at_outlet(rule) : at_wall(rule);
  }

 private:
  using L = Links<Axes>;
  using Heat = Rule::Heat;
  using Node = typename Surroundings<Axes, Scalar>::Node;

  template <class Parts>
  THERMOLB_INLINE static Scalar along(int link, const Parts& vector) {
    Scalar sum = 0;
    THERMOLB_EACH (a, Axes) sum += static_cast<Scalar>(L::step(link, a)) * vector[a];
    return sum;
  }

  THERMOLB_INLINE static Scalar within_unit(Scalar value) { return value < 0 ? 0 : value < 1 ? value : 1; }

  /// The value half a link from the node, on the line through the surface's value and that of a node further out.
  THERMOLB_INLINE static Scalar halfway(const Rule& rule, Scalar surface, Scalar here, Scalar next) {
    const Scalar q = rule.distance;
    if (q >= 0.5F) return surface + (q - 0.5F) / q * (here - surface);
    return rule.has_next ? surface + (q - 0.5F) / (q + 1) * (next - surface) : surface;
  }

  THERMOLB_INLINE Scalar surface_speed(const Rule& rule) const {
    return around_.value(rule.speed[0]) + around_.value(rule.speed[1]);
  }

  /// The speed c . u at which a wall halfway along the link would send what the true surface does. This is Bouzidi,
  /// Firdaouss and Lallemand's rule, which mixes populations and so stays stable at a low viscosity.
  THERMOLB_INLINE Scalar interpolated_speed(const Rule& rule, const Node& next) const {
    const Scalar surface = surface_speed(rule);
    if (rule.distance >= 0.5F) return halfway(rule, surface, along(rule.link, here_.state.velocity), 0);
    const int out = L::opposite(rule.link);
    return surface + (0.5F - rule.distance) * (next.sent.f[out] - here_.sent.f[out]) /
                         (L::template weight<Scalar>(rule.link) * here_.state.density);
  }

  /// What that rule misses in a parabolic profile. It fades out at viscosities that would not damp its feedback.
  THERMOLB_INLINE Scalar speed_of_curvature(const Rule& rule, const Node& next) const {
    const Scalar q = rule.distance;
    const Scalar tau = 1 / here_.rates.shear;
    const Scalar surface = surface_speed(rule);
    const Scalar mean_slope = (along(rule.link, next.state.velocity) - surface) / (1 + q);
    Vec<Axes, Scalar> c;
    THERMOLB_EACH (a, Axes) c[a] = static_cast<Scalar>(L::step(rule.link, a));
    const Scalar missed = tau / 2 - 0.375F + (0.5F - q) * (q >= 0.5F ? 0.25F : tau - 0.25F + q / 2);
    // From the node's speed or from its stress: whichever then weakens what the link reflects.
    const Scalar curvature =
        q >= 0.5F || (missed < 0 && q > 0)
            ? 2 * (mean_slope - (dot(c, here_.state.velocity) - surface) / q)
            : 2 * (mean_slope + 1.5F * dot(here_.stress * c, c) / (tau * here_.state.density)) / (1 - q);
    return within_unit(tau < 0.65F ? 10 * (tau - 0.5F) : 5 * (0.9F - tau)) * missed * curvature;
  }

  THERMOLB_INLINE PopulationCorrection<Scalar> at_wall(const Rule& rule) const {
    const Node next = rule.has_next ? around_.look(around_.moved(node_, rule.link)) : here_;
    const Scalar speed = interpolated_speed(rule, next) + (rule.has_next ? speed_of_curvature(rule, next) : 0);
    PopulationCorrection<Scalar> added{2 * L::template weight<Scalar>(rule.link) * here_.state.density * speed};
    if (rule.heat == Heat::none) return added;

    const Scalar given = around_.value(rule.thermal);
    const Scalar sent = here_.sent.g[L::opposite(rule.face)];
    if (rule.heat == Heat::temperature) {
      added.g = 2 * (around_.model.sixth_capacity *
                         halfway(rule, given, here_.state.temperature_excess, next.state.temperature_excess) -
                     sent);
    } else if (rule.heat == Heat::flux) {
      added.g = rule.transfer > 0 || rule.radiation > 0 ? with_losses(rule, given, sent) : given;
    } else if (rule.heat == Heat::curved_flux) {
      added.g = conducted_through_face(rule, given, next) + here_.state.enthalpy * speed;
    } else {
      const auto solid = around_.moments(around_.moved(node_, L::opposite(rule.face)));
      added.g = (leaving_solid(solid, around_.materials[rule.beyond], around_.model).g[rule.face] - sent) + given / 2;
    }
    return added;
  }

  /// The share of the fluid's heat flux that a face can hand back without feeding a wave. It falls where the flux
  /// relaxes slowly, and where the flow crosses a cell faster than the heat does.
  THERMOLB_INLINE Scalar stable_share(const Node& next) const {
    const Scalar diffusivity = (1 / here_.rates.heat - 0.5F) / 3;  // lambda / C
    const Scalar speeds =
        dot(here_.state.velocity, here_.state.velocity) + dot(next.state.velocity, next.state.velocity);
    return within_unit(2 * here_.rates.heat - 0.6F) / (1 + speeds / (diffusivity * diffusivity));
  }

  /// The fluid's heat flux, carried on to the face, and with its part across the surface set to the given one.
  THERMOLB_INLINE Scalar conducted_through_face(const Rule& rule, Scalar given, const Node& next) const {
    const auto& flux = here_.heat_flux;
    Scalar across = 0;
    THERMOLB_EACH (a, Axes) across += rule.normal[a] * (flux[a] + rule.distance * (flux[a] - next.heat_flux[a]));
    const Scalar share = stable_share(next);
    return share * (1.5F * along(rule.face, flux) - 0.5F * along(rule.face, next.heat_flux)) +
           along(rule.face, rule.normal) * (given - share * across);
  }

  /// The flux q = given + h (Ta - T) + epsilon sigma (Ta^4 - T^4) at the wall's own C T' / 3 = 2 g_out + q, by Newton.
  THERMOLB_INLINE Scalar with_losses(const Rule& rule, Scalar given, Scalar sent) const {
    const Scalar third = 2 * around_.model.sixth_capacity;
    const auto h = static_cast<Scalar>(rule.transfer);
    const auto radiation = static_cast<Scalar>(rule.radiation);
    const Scalar ambient_excess = around_.value(rule.outside);
    const Scalar ambient = 1 + ambient_excess;
    Scalar excess = 2 * sent / third;
    for (int round = 0; round < (radiation > 0 ? 12 : 1); ++round) {
      const Scalar t = 1 + excess;
      const Scalar flux =
          given + (ambient_excess - excess) * (h + radiation * (t + ambient) * (t * t + ambient * ambient));
      excess -= (third * excess - 2 * sent - flux) / (third + h + 4 * radiation * t * t * t);
    }
    return third * excess - 2 * sent;
  }

  /// The mass brings its enthalpy, and nothing is conducted. Where the wall sucks, the node's own fluid leaves.
  THERMOLB_INLINE PopulationCorrection<Scalar> at_inlet(const Rule& rule) const {
    const auto& state = here_.state;
    const bool enters = around_.value(rule.speed[0]) >= 0;
    const Scalar density =
        enters || around_.model.needs(Term::boussinesq_limit) ? around_.value(rule.outside) : state.density;
    const Scalar mass = 2 * L::template weight<Scalar>(rule.link) * density * surface_speed(rule);
    return {mass, mass * (enters ? around_.value(rule.thermal) : state.enthalpy / state.density)};
  }

  /// The node beyond sends what its neighbour inside does, with the pressure mirrored about the outlet's. Fluid that
  /// flows back comes from rest, and so has lost rho u^2 / 2 of the pressure outside.
  THERMOLB_INLINE PopulationCorrection<Scalar> at_outlet(const Rule& rule) const {
    const auto inside =
        rule.has_next ? around_.look(around_.moved(around_.moved(node_, L::opposite(rule.link)), rule.face)) : here_;
    const Scalar inflow = along(rule.face, inside.state.momentum);
    const Scalar pressure = inflow > 0 ? -0.5F * inflow * inflow / inside.state.density : 0;
    const Scalar f = inside.sent.f[rule.link] +
                     2 * L::template weight<Scalar>(rule.link) * (pressure - inside.state.pressure_excess);
    const Scalar enthalpy = inflow > 0 ? around_.value(rule.thermal) : inside.state.enthalpy / inside.state.density;
    return {f - here_.sent.f[L::opposite(rule.link)], rule.link == rule.face ? enthalpy * inflow : 0};
  }

  const Surroundings<Axes, Scalar>& around_;
  Index node_;
  Node here_;
};

}  // namespace thermolb::kernels::low_mach
