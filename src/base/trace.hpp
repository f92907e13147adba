// Times a phase of a run, and shows it as an NVTX range in Nsight Systems.
#pragma once

#include "base/stopwatch.hpp"

namespace thermolb {

class Phase {
 public:
  /// Adds its lifetime to `seconds`.
  Phase(const char* name, double& seconds);
  ~Phase();
  Phase(const Phase&) = delete;
  Phase& operator=(const Phase&) = delete;

 private:
  Stopwatch watch_;
  double& seconds_;
};

}  // namespace thermolb
