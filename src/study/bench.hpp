// Timing studies on a real cavity, walls included.
#pragma once

#include <map>

#include "base/json.hpp"
#include "run/run.hpp"

namespace thermolb {

struct BenchPoint {
  int cells;
  std::string scheme;
  Options options;
  kernels::Pass pass = {};
  int axes = 2;
  double grading = 1;
};

class Bench {
 public:
  Bench(const Ranks& ranks, int repeats, double seconds) : ranks_(ranks), repeats_(repeats), seconds_(seconds) {}

  /// One record; under MPI three: one rank alone, then strong and weak scaling against it.
  std::vector<Json> measure(const BenchPoint& point);

 private:
  Json time_cavity(const BenchPoint& point, int height, const Ranks& ranks);
  double copy_bandwidth(const Device& device, const Ranks& ranks);

  const Ranks& ranks_;
  int repeats_;
  double seconds_;  // of one repeat
  std::map<std::string, double> bandwidths_;
};

}  // namespace thermolb
