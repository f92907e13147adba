// Radiation between grey, diffuse surfaces, by Hottel's total exchange areas. docs/radiation.md has the formulas.
//
// A face is that of a fluid cell on a surface, and faces are gathered into facets. An exchange finds the net flux q
// that each face absorbs, and the walls and links hold it until the next. Every slab knows all faces.
#pragma once

#include <cstring>
#include <vector>

#include "kernels/low_mach/boundary/bounce_back.hpp"
#include "kernels/low_mach/boundary/flux_correction.hpp"
#include "kernels/low_mach/boundary/link.hpp"

namespace thermolb::kernels::low_mach {

struct GreyFace {
  int facet;
  double share;       // of its facet's emission
  double emissivity;  // alpha = epsilon / (1 + epsilon s)
  double response;    // s: at most how much its emission rises by the next exchange, for a unit of q
};

/// Its faces are [first_face, end_face).
struct Facet {
  int first_face, end_face;
  double inverse_weight;  // 1 / (the sum of alpha A), or 0 if it only reflects
};

// The three ways to a face's temperature.

struct GivenFace {
  int face;
  TimeValue temperature_excess;
};

/// The pass bounces its heat back.
struct WallFace {
  int face, walls, direction;
};

/// A link's thermal condition serves it.
struct LinkFace {
  int face, link;
};

/// The pass lets in `given` and q there.
struct AbsorbingWall {
  int face, walls, direction;
  double given;
};

struct AbsorbingLink {
  int face, link;
  double area;  // on which it takes q
};

/// It measures what a face radiates.
struct RadiationSlot {
  int face, slot;
  double area;
};

/// The exchange areas are stored for so many facets side by side.
inline constexpr int facets_in_block = 32;

/// The first three are of the whole lattice, and the others of the slab.
struct RadiationLists {
  std::vector<GreyFace> faces;
  std::vector<Facet> facets;
  std::vector<float> exchange_areas;  // S, as [block][other facet][facet of the block]
  std::vector<GivenFace> given_faces;
  std::vector<WallFace> wall_faces;
  std::vector<LinkFace> link_faces;
  std::vector<AbsorbingWall> absorbing_walls;  // with those of the ghost layers
  std::vector<AbsorbingLink> absorbing_links;
  std::vector<RadiationSlot> slots;
  double stefan_boltzmann = 0;  // in lattice units

  int blocks() const { return (static_cast<int>(facets.size()) + facets_in_block - 1) / facets_in_block; }
};

/// The stages of an exchange, each for one item of its list. Emissions count from that of the reference temperature.
template <int Axes, class Scalar>
struct RadiationTasks {
  const GreyFace* faces;
  const Facet* facets;
  const float* exchange_areas;
  const GivenFace* given_faces;
  const WallFace* wall_faces;
  const LinkFace* link_faces;
  const AbsorbingWall* absorbing_walls;
  const AbsorbingLink* absorbing_links;
  const RadiationSlot* slots;
  int facet_count;
  Scalar stefan_boltzmann;

  /// The bits of each face's B. A slab leaves the others' faces at 0, so that a sum of integers gathers them.
  Counters::Count* emissions;
  Scalar *mean_emissions, *gains;  // of each facet: its mean B, and Q
  Scalar* fluxes;                  // q
  Scalar* absorbed;                // by each link, or null if none absorbs
  Walls<Axes, Scalar>* walls;

  /// B = sigma (T^4 - 1) - s q
  THERMOLB_INLINE void emit(int face, Scalar temperature_excess) const {
    const Scalar squares = temperature_excess * (2 + temperature_excess);  // T^2 - 1
    const Scalar emission =
        stefan_boltzmann * squares * (2 + squares) - static_cast<Scalar>(faces[face].response) * fluxes[face];
    Counters::Count bits = 0;
    memcpy(&bits, &emission, sizeof(emission));
    emissions[face] = bits;
  }

  /// The temperature at which anti-bounce-back would send the same: g_in + g_out = A e C T' / 3.
  THERMOLB_INLINE void emit_from_wall(int item, const Surroundings<Axes, Scalar>& around) const {
    const WallFace& at = wall_faces[item];
    const auto& own = walls[at.walls];
    Index node{};
    THERMOLB_EACH (a, Axes) node[a] = own.node[a];
    const auto here = around.look(node);
    const auto way = static_cast<std::uint8_t>(at.direction);
    const LinkSite<Axes, Scalar> site{{way, way}, around, node, here, here};
    Scalar g_in = 0;
    bounce_back<GeneralKernel>(
        own, here.sent, here.cell, around.model, [](int /*link*/, Scalar /*f*/) {},
        [&](int face, Scalar g) { g_in = chosen(face == at.direction, g, g_in); });
    emit(at.face, (g_in + site.g_out) / site.heat_weight());
  }

  THERMOLB_INLINE void average(int facet) const {
    const int first = facets[facet].first_face;
    const int end = facets[facet].end_face;
    Scalar above_first = 0;
    for (int face = first; face < end; ++face)
      above_first += static_cast<Scalar>(faces[face].share) * (emission(face) - emission(first));
    mean_emissions[facet] = emission(first) + above_first;
  }

  /// Q_i = the sum of S_ij (B_j - B_i). S is symmetric, so what one facet gains the other loses.
  template <int Width>
  THERMOLB_INLINE void exchange(int item) const {
    constexpr int lanes = facets_in_block / Width;
    const int first = item * lanes;
    const float* areas =
        exchange_areas + Offset{first / facets_in_block} * facet_count * facets_in_block + first % facets_in_block;
    Scalar own[lanes];
    Scalar sums[lanes] = {};
    for (int i = 0; i < lanes; ++i) own[i] = mean_emissions[first + i];
    for (int other = 0; other < facet_count; ++other, areas += facets_in_block) {
      const Scalar emitted = mean_emissions[other];
      for (int i = 0; i < lanes; ++i) sums[i] += areas[i] * (emitted - own[i]);
    }
    for (int i = 0; i < lanes; ++i) gains[first + i] = sums[i];
  }

  /// q = alpha (G - B), with the facet's irradiation G = (its mean B) + Q / (the sum of alpha A).
  THERMOLB_INLINE void absorb(int face) const {
    const int facet = faces[face].facet;
    const Scalar over_mean = gains[facet] * static_cast<Scalar>(facets[facet].inverse_weight);
    fluxes[face] = static_cast<Scalar>(faces[face].emissivity) * ((mean_emissions[facet] - emission(face)) + over_mean);
  }

  THERMOLB_INLINE void hold_at_wall(int item) const {
    const AbsorbingWall& at = absorbing_walls[item];
    walls[at.walls].heat[at.direction] = static_cast<Scalar>(at.given) + fluxes[at.face];
  }

  THERMOLB_INLINE void hold_at_link(int item) const {
    const AbsorbingLink& at = absorbing_links[item];
    absorbed[at.link] = static_cast<Scalar>(at.area) * fluxes[at.face];
  }

  THERMOLB_INLINE void measure(int item, Scalar* out) const {
    out[slots[item].slot] = -static_cast<Scalar>(slots[item].area) * fluxes[slots[item].face];
  }

 private:
  THERMOLB_INLINE Scalar emission(int face) const {
    Scalar value;
    const Counters::Count bits = emissions[face];
    memcpy(&value, &bits, sizeof(value));
    return value;
  }
};

}  // namespace thermolb::kernels::low_mach
