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
  double area;
  double resistance;  // R: at most how much its T rises by the next exchange, for a unit of q
};

/// Its faces are [first_face, end_face).
struct Facet {
  int first_face, end_face, enclosure;
  double emissivity, inverse_area;
};

/// Facets that see each other, [first_facet, end_facet).
struct Enclosure {
  int first_facet, end_facet;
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
  double given, inverse_area;  // the latter of the cell's face
};

struct AbsorbingLink {
  int face, link;
  double share;  // of the face's heat
};

/// It measures what a face radiates.
struct RadiationSlot {
  int face, slot;
};

/// The exchange areas are stored for so many facets side by side.
inline constexpr int facets_in_block = 32;

/// The first four are of the whole lattice, and the others of the slab.
struct RadiationLists {
  std::vector<GreyFace> faces;
  std::vector<Facet> facets;
  std::vector<Enclosure> enclosures;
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

/// What is absorbed, and how much more for each unit by which the irradiation rises.
template <class Scalar>
struct Uptake {
  Scalar heat = 0, slope = 0;
};

/// The stages of an exchange, each for one item of its list. Emissions count from that of the reference temperature.
template <int Axes, class Scalar>
struct RadiationTasks {
  const GreyFace* faces;
  const Facet* facets;
  const Enclosure* enclosures;
  const float* exchange_areas;
  const GivenFace* given_faces;
  const WallFace* wall_faces;
  const LinkFace* link_faces;
  const AbsorbingWall* absorbing_walls;
  const AbsorbingLink* absorbing_links;
  const RadiationSlot* slots;
  int facet_count;
  Scalar stefan_boltzmann;

  /// The bits of each face's T'. A slab leaves the others' faces at 0, so that a sum of integers gathers them.
  Counters::Count* temperatures;
  Scalar *mean_emissions, *gains;  // of each facet: its mean E, and Q
  Uptake<Scalar>* uptakes;         // of each facet
  Scalar* shifts;                  // delta, of each enclosure
  Scalar *fluxes, *slopes;         // of each face: q and alpha
  Scalar* absorbed;                // by each link, or null if none absorbs
  Walls<Axes, Scalar>* walls;

  THERMOLB_INLINE void emit(int face, Scalar temperature_excess) const {
    Counters::Count bits = 0;
    memcpy(&bits, &temperature_excess, sizeof(temperature_excess));
    temperatures[face] = bits;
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
      above_first += static_cast<Scalar>(faces[face].area) * (emission(face) - emission(first));
    mean_emissions[facet] = emission(first) + above_first * static_cast<Scalar>(facets[facet].inverse_area);
  }

  /// Q_i = the sum of S_ij (E_j - E_i). S is symmetric, so what one facet gains the other loses.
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

  /// q = epsilon (G - E - s (q - q_old)), which is implicit in the rise of the face's own emission. Its slope
  /// s = 4 sigma T^3 R is taken at the face's temperature, or at the one that it is heading for if that is higher.
  THERMOLB_INLINE void absorb(int facet) const {
    const auto emissivity = static_cast<Scalar>(facets[facet].emissivity);
    const Scalar mean = mean_emissions[facet];
    const Scalar above_mean =  // G less that mean
        emissivity > 0 ? gains[facet] * static_cast<Scalar>(facets[facet].inverse_area) / emissivity : 0;
    Uptake<Scalar> sum;
    for (int face = facets[facet].first_face; face < facets[facet].end_face; ++face) {
      const Scalar own = emission(face);
      const Scalar reached = mean + above_mean - (fluxes[face] < 0 ? fluxes[face] / emissivity : 0);
      const Scalar fourth = 1 + (own > reached ? own : reached) / stefan_boltzmann;
      const Scalar root = square_root(fourth > 0 ? fourth : 0);  // T^2
      const Scalar s = 4 * stefan_boltzmann * root * square_root(root) * static_cast<Scalar>(faces[face].resistance);
      slopes[face] = emissivity / (1 + emissivity * s);
      fluxes[face] = slopes[face] * ((mean - own) + above_mean + s * fluxes[face]);
      sum.heat += static_cast<Scalar>(faces[face].area) * fluxes[face];
      sum.slope += static_cast<Scalar>(faces[face].area) * slopes[face];
    }
    uptakes[facet] = sum;
  }

  /// What the faces expect to emit more comes back as an even irradiation delta, so that the fluxes sum to zero.
  THERMOLB_INLINE void balance(int enclosure) const {
    Uptake<Scalar> sum;
    for (int facet = enclosures[enclosure].first_facet; facet < enclosures[enclosure].end_facet; ++facet)
      sum = {sum.heat + uptakes[facet].heat, sum.slope + uptakes[facet].slope};
    shifts[enclosure] = sum.slope > 0 ? -sum.heat / sum.slope : 0;
  }

  THERMOLB_INLINE void shift(int face) const {
    fluxes[face] += slopes[face] * shifts[facets[faces[face].facet].enclosure];
  }

  THERMOLB_INLINE void hold_at_wall(int item) const {
    const AbsorbingWall& at = absorbing_walls[item];
    walls[at.walls].heat[at.direction] =
        static_cast<Scalar>(at.given) + static_cast<Scalar>(at.inverse_area) * heat(at.face);
  }

  THERMOLB_INLINE void hold_at_link(int item) const {
    const AbsorbingLink& at = absorbing_links[item];
    absorbed[at.link] = static_cast<Scalar>(at.share) * heat(at.face);
  }

  THERMOLB_INLINE void measure(int item, Scalar* out) const { out[slots[item].slot] = -heat(slots[item].face); }

 private:
  THERMOLB_INLINE Scalar heat(int face) const { return static_cast<Scalar>(faces[face].area) * fluxes[face]; }

  /// E = sigma (T^4 - 1)
  THERMOLB_INLINE Scalar emission(int face) const {
    Scalar excess;
    const Counters::Count bits = temperatures[face];
    memcpy(&excess, &bits, sizeof(excess));
    const Scalar squares = excess * (2 + excess);  // T^2 - 1
    return stefan_boltzmann * squares * (2 + squares);
  }
};

}  // namespace thermolb::kernels::low_mach
