// The lists and the state of the radiation, in a Device's memory. device_boundary_pass.hpp says what a Device has.
#pragma once

#include "kernels/low_mach/boundary/lists.hpp"

namespace thermolb::kernels {

template <int Axes, class Scalar, class Device>
struct RadiationArrays {
  template <class Element>
  using Array = typename Device::template Array<Element>;

  Array<low_mach::GreyFace> faces;
  Array<low_mach::Facet> facets;
  Array<low_mach::Enclosure> enclosures;
  Array<float> exchange_areas;
  Array<low_mach::GivenFace> given_faces;
  Array<low_mach::WallFace> wall_faces;
  Array<low_mach::LinkFace> link_faces;
  Array<low_mach::AbsorbingWall> absorbing_walls;
  Array<low_mach::AbsorbingLink> absorbing_links;
  Array<low_mach::RadiationSlot> slots;
  int blocks;
  double stefan_boltzmann;
  Array<low_mach::Counters::Count> temperatures;
  Array<low_mach::Uptake<Scalar>> uptakes;
  Array<Scalar> mean_emissions, gains, shifts, fluxes, slopes, absorbed;

  RadiationArrays(const low_mach::BoundaryLists& lists, const Device& device)
      : faces(device.copy_of(lists.radiation.faces)),
        facets(device.copy_of(lists.radiation.facets)),
        enclosures(device.copy_of(lists.radiation.enclosures)),
        exchange_areas(device.copy_of(lists.radiation.exchange_areas)),
        given_faces(device.copy_of(lists.radiation.given_faces)),
        wall_faces(device.copy_of(lists.radiation.wall_faces)),
        link_faces(device.copy_of(lists.radiation.link_faces)),
        absorbing_walls(device.copy_of(lists.radiation.absorbing_walls)),
        absorbing_links(device.copy_of(lists.radiation.absorbing_links)),
        slots(device.copy_of(lists.radiation.slots)),
        blocks(lists.radiation.blocks()),
        stefan_boltzmann(lists.radiation.stefan_boltzmann),
        temperatures(faces.size()),
        uptakes(facets.size()),
        mean_emissions(Offset{blocks} * low_mach::facets_in_block),
        gains(mean_emissions.size()),
        shifts(enclosures.size()),
        fluxes(faces.size()),
        slopes(faces.size()),
        absorbed(absorbing_links.size() > 0 ? lists.links.size() : 0) {}

  low_mach::RadiationTasks<Axes, Scalar> tasks(low_mach::Walls<Axes, Scalar>* walls) {
    return {.faces = faces.data(),
            .facets = facets.data(),
            .enclosures = enclosures.data(),
            .exchange_areas = exchange_areas.data(),
            .given_faces = given_faces.data(),
            .wall_faces = wall_faces.data(),
            .link_faces = link_faces.data(),
            .absorbing_walls = absorbing_walls.data(),
            .absorbing_links = absorbing_links.data(),
            .slots = slots.data(),
            .facet_count = static_cast<int>(facets.size()),
            .stefan_boltzmann = static_cast<Scalar>(stefan_boltzmann),
            .temperatures = temperatures.data(),
            .mean_emissions = mean_emissions.data(),
            .gains = gains.data(),
            .uptakes = uptakes.data(),
            .shifts = shifts.data(),
            .fluxes = fluxes.data(),
            .slopes = slopes.data(),
            .absorbed = absorbed.size() > 0 ? absorbed.data() : nullptr,
            .walls = walls};
  }
};

}  // namespace thermolb::kernels
