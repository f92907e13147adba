// Runs benchmarks and holds their results against published and exact values.
#pragma once

#include "base/json.hpp"
#include "run/run.hpp"
#include "study/benchmarks.hpp"

namespace thermolb {

/// One row of the table.
struct Finding {
  std::string quantity, ours, reference, deviation, allowed, papers_deviation;
  bool passed;
};

/// Returns the summary of each of the benchmark's runs. It stops at one that is interrupted.
std::vector<Json> run_benchmark(const Benchmark& benchmark, const fs::path& cases, RunRequest request,
                                const Context& context);

/// A value that is missing, as after a divergence, is a miss.
Finding judge(const Entry& check, const std::vector<Json>& summaries);

}  // namespace thermolb
