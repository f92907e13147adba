// The scales of a problem: what its lengths, speeds and temperature differences are measured by.
#pragma once

#include <optional>
#include <vector>

#include "case/problem.hpp"

namespace thermolb {

/// The part that does not depend on the domain's size in metres.
struct ReferenceSurfaces {
  double difference = 0;          // K, between the highest and the lowest temperature of a surface or an ambient
  std::vector<int> hot, cold;     // the surfaces that have them, unless there are vents
  int length_axis = 0;            // of L: between those if they face each other, else across the flow, else the width
  std::optional<Side> hot_plate;  // if a hot and a cold plate that face each other are all that is given heat
};

ReferenceSurfaces find_reference_surfaces(const Problem& problem);

struct Scales {
  double length = 0;       // L, m
  double span = 0;         // m: of the domain along the axis of L, which is L unless the case states another
  double velocity = 0;     // U_ref, m/s: of buoyancy, or else of what drives the flow, or else of diffusion
  double temperature = 0;  // K
  double gravity = 0;      // m/s^2
  double rayleigh = 0;
  double reynolds = 0;    // U_ref L / nu
  double speed_unit = 1;  // m/s for each unit of a velocity in the case file
  Vector body_force{};    // N/m^3
  Vector rotation{};      // Omega, rad/s
  double end_time = 0;    // t*, the case's or the default

  double diffusion_time = 0;  // t*, for heat or momentum, whichever is slower, to diffuse over the span

  // Estimates, for planning only.
  double contrast = 0,
         driving_rayleigh = 0;  // the density's relative range, and Ra over the span of what drives the flow
  double lag = 1;               // how many times longer solids and walls make the settling
  double forced_speed = 0;      // m/s, that walls, forces and the start drive
  double peak_speed = 0;        // over U_ref
  double plain_speed = 0;       // the same without a draught, and without the gaps between obstacles
  double nusselt = 1;
  Interval temperatures;  // K
  double warming = 0;     // K/s, of a fluid whose heat has no way out

  double span_reynolds() const { return reynolds * span / length; }

  /// nu / (2 Omega L^2)
  double ekman() const { return velocity / (2 * magnitude(rotation) * length * reynolds); }
  /// U / (2 Omega L). In a buoyant flow U is the speed of free fall, and otherwise U_ref.
  double rossby(double prandtl) const { return ekman() * (rayleigh > 0 ? std::sqrt(rayleigh / prandtl) : reynolds); }

  /// In t*: L / sqrt(g beta dT L). It is empty without buoyancy.
  std::optional<double> free_fall_time(double prandtl) const {
    return rayleigh > 0 ? std::optional(reynolds * std::sqrt(prandtl / rayleigh)) : std::nullopt;
  }

  /// t* = t U_ref / L
  std::optional<double> time_star(const std::optional<Duration>& time) const {
    if (!time) return std::nullopt;
    return time->in_seconds ? time->amount * velocity / length : time->amount;
  }
};

/// The span in metres; empty if the case leaves it open. Refuses inputs that conflict or fall short.
std::optional<double> stated_span(const Problem& problem, const ReferenceSurfaces& reference);

Scales find_scales(const Problem& problem, const ReferenceSurfaces& reference, double span);

/// It cannot if its heat has no way out, or if it rotates with no wall to stop its inertial oscillation.
bool can_settle(const Problem& problem, const Scales& scales);

/// In the unit of the domain's extent: how far the fluid can rise. A periodic axis has no height.
double height_of(const Problem& problem);

}  // namespace thermolb
