// Interval arithmetic on a parsed formula. Samples can miss a pulse, and bounds cannot.
#pragma once

#include <vector>

#include "base/axes.hpp"
#include "base/interval.hpp"

namespace mu {
class Parser;
}

namespace thermolb {

/// The range holds every value. It is too wide where a variable occurs twice, but less so for narrower intervals.
struct Enclosure {
  Interval range;
  bool may_jump = false;
};

class FormulaBounds {
 public:
  /// The parser must have read its formula without optimising it. `position` and `time` are its variables.
  FormulaBounds(const mu::Parser& parser, const Vector& position, const double& time);
  FormulaBounds(const FormulaBounds&) = delete;
  FormulaBounds& operator=(const FormulaBounds&) = delete;
  ~FormulaBounds();

  Enclosure within(const PerAxis<Interval>& box, const Interval& times) const;

 private:
  struct Step;

  std::vector<Step> steps_;  // in reverse Polish order
};

}  // namespace thermolb
