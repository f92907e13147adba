// Small cases that between them launch every kernel, and meet every kind of wall, on grids that fit no tile.
#pragma once

#include <string>
#include <vector>

namespace thermolb {

struct TrialCase {
  std::string name, text;
};

/// Each has at least `layers` cells along its last axis.
std::vector<TrialCase> trial_cases(int layers);

}  // namespace thermolb
