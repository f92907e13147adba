#include "run/result.hpp"

#include <algorithm>

#include "solver/memory.hpp"

namespace thermolb {

const char* name_of(Status status) {
  switch (status) {
    case Status::running:
      return "running";
    case Status::steady:
      return "steady";
    case Status::finished:
      return "finished";
    case Status::interrupted:
      return "interrupted";
    case Status::diverged:
      return "diverged";
  }
  return "";
}

const char* name_of(Regime regime) {
  switch (regime) {
    case Regime::developing:
      return "developing";
    case Regime::steady:
      return "steady";
    case Regime::unsteady:
      return "unsteady";
    case Regime::periodic:
      return "periodic";
    case Regime::driven:
      return "driven";
  }
  return "";
}

RunResult::RunResult(Setup planned, const Ranks& on_ranks)
    : setup(std::move(planned)),
      ranks(on_ranks.size()),
      memory(peak_bytes(setup.problem, setup.plan, setup.device, on_ranks)),
      warnings(setup.plan.warnings) {}

const Measured* RunResult::find(const MeasureId& id) const {
  const auto found = std::ranges::find_if(measured, [&](const MeasureId& other) { return other == id; });
  return found == measured.end() ? nullptr : &*found;
}

double RunResult::operator[](const MeasureId& id) const {
  const auto* found = find(id);
  return found != nullptr ? found->value : NAN;
}

std::vector<Measured> RunResult::all(Measure measure) const {
  auto found = measured;
  std::erase_if(found, [&](const Measured& one) { return one.measure != measure; });
  return found;
}

RunResult with_time_means(RunResult run) {
  if (!run.statistics) run.regime = Regime::developing;
  for (auto& one : run.measured) {
    if (one.in_time) one.value = one.in_time->mean;
  }
  return run;
}

bool is_balanced(double hot, double cold) { return std::abs(hot - cold) <= 0.01 * std::abs(hot + cold) / 2; }

}  // namespace thermolb
