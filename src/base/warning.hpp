// What a user must know of a run that goes ahead.
#pragma once

#include <string>
#include <vector>

namespace thermolb {

struct Warning {
  enum class Kind {
    input,              // it can be run, but is unlikely to be what was meant
    fluid,              // likewise, of the fluid's properties
    numerics,           // a stated setting has given way
    stability,          // the run may diverge
    precision,          // round-off hides the steady state
    no_steady_state,    // heat has no way out
    heat_capacity,      // a solid does not run with its own
    false_heating,      // by the pressure at the raised Mach number
    slowed_sound,       // it shows in the results
    centrifugal_force,  // it is left out, and would matter
    sealed_parts,       // their pressures are written as they are run
    thin_obstacle,      // it was widened to a cell
    buried_probe,       // it has no values
    property_range,     // a liquid has left its table
    resolution,         // the cells are too coarse for the flow
    sampling,           // the rows of the history are too far apart for the means
    imbalance,          // heat or mass does not add up
    alternation,        // the fields differ between odd and even steps
    overshoot,          // a temperature is beyond all that was given
    unsettled,          // the run ended on its way to the state that was asked for
  };

  Kind kind;
  std::string text;
  bool is_doubt = false;  // the results are not to be trusted
};

using Warnings = std::vector<Warning>;

/// "do not trust this run: " and the reason, or another thing than the run.
Warning doubt(Warning::Kind kind, const std::string& reason, const char* what = "run");
Warnings doubts_among(Warnings warnings);

/// As the summary spells it.
const char* name_of(Warning::Kind kind);
std::vector<std::string> texts_of(const Warnings& warnings);

}  // namespace thermolb
