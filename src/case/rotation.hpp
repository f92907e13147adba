// The rotation of the frame in which a case is written.
#pragma once

#include "case/domain.hpp"

namespace thermolb {

struct Rotation {
  Vector axis;                  // a unit vector, about which it turns by the right hand
  std::optional<double> rate;   // rad/s
  std::optional<double> ekman;  // if the rate is to follow from that

  const char* key() const;
};

/// It is empty if the frame is at rest. `down` is the direction of gravity.
std::optional<Rotation> read_rotation(const Settings& settings, const Domain& domain, const Vector& down);

}  // namespace thermolb
