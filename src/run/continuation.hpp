// Numerical continuation: a run starts from the settled fields of a similar case, which is nearer to its own than rest.
#pragma once

#include "io/files.hpp"
#include "run/result.hpp"

namespace thermolb {

struct Neighbour {
  std::string name;
  fs::path folder;
  int axes;
  double rayleigh;
  double reference_temperature;
  Interval temperatures;  // K, as its plan expected them
};

/// Empty unless the run in this folder has settled.
std::optional<Neighbour> as_neighbour(const std::string& name, const fs::path& folder, const RunResult& result);

/// Whether only the settled state is wanted, and that state does not depend on the start.
bool can_continue_from(const Neighbour& neighbour, Setup setup, const Ranks& ranks);
void continue_from(const Neighbour& neighbour, Problem& problem);

}  // namespace thermolb
