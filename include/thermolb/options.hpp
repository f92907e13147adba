#pragma once

#include <string>

namespace thermolb {

enum class Precision {
  automatic,  // single where it is known to be enough
  single_precision,
  double_precision,
};

/// Where and how a case runs.
struct Options {
  std::string device = "auto";  // "auto", "cpu", "cuda" or "cuda:N"
  Precision precision = Precision::automatic;
  int threads = 0;  // on the CPU; 0 is one for each core that the process and the grid can use
};

}  // namespace thermolb
