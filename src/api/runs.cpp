#include <nlohmann/json.hpp>
#include <sstream>

#include "api/case_access.hpp"
#include "base/errors.hpp"
#include "run/describe_result.hpp"
#include "run/stop_request.hpp"
#include "run/summary.hpp"
#include "study/sweep.hpp"

namespace thermolb {
namespace {

/// Hands on what is written to it.
class Printer : public std::stringbuf {
 public:
  Printer(const RunOptions& options, bool is_progress) : options_(options), is_progress_(is_progress) {}

 private:
  int sync() override {
    if (options_.print && !view().empty()) options_.print(is_progress_, str());
    str("");
    return 0;
  }

  const RunOptions& options_;
  bool is_progress_;
};

RunRequest request_of(const RunOptions& options, std::optional<std::int64_t> steps = {}) {
  if (steps.value_or(0) < 0) refuse("a run cannot end at step {}. Give 0 or more steps.", steps.value_or(0));
  if (options.resume && options.overwrite) refuse("resume keeps the results and overwrite replaces them. Choose one.");
  if (options.output.empty()) refuse("a run needs a folder for its results. Name one as the output.");
  if (options.wall_time && !(*options.wall_time > 0))
    refuse("the wall time must be a positive number of seconds, not {}.", *options.wall_time);
  RunRequest request;
  request.options = options.options;
  request.output = options.output;
  if (options.resume || options.overwrite) request.existing = options.resume ? Existing::resume : Existing::overwrite;
  request.wall_time = options.wall_time;
  request.steps = steps;
  return request;
}

template <class Work>
auto reporting(const RunOptions& options, Work work) {
  Printer results(options, false);
  Printer notes(options, true);
  std::ostream out(&results);
  std::ostream progress(&notes);
  const StopWhen stop(options.interruption);
  return work(Context{alone(), out << std::unitbuf, progress << std::unitbuf});
}

std::string text_of(const Json& summary) { return summary.dump(-1, ' ', false, Json::error_handler_t::replace); }

Refinement refinement_of(double tolerance, std::optional<int> most_cells) {
  constexpr double finest = Refinement::finest_tolerance;
  constexpr double coarsest = Refinement::coarsest_tolerance;
  if (!(tolerance >= finest && tolerance <= coarsest))
    refuse("the tolerance must be from {} to {}, not {}.", finest, coarsest, tolerance);
  if (most_cells && *most_cells < Refinement::fewest_cells)
    refuse("the finest grid needs at least {} cells, not {}.", Refinement::fewest_cells, *most_cells);
  return {tolerance, most_cells};
}

}  // namespace

std::string run(const Case& description, const RunOptions& options, std::optional<std::int64_t> steps) {
  const auto request = request_of(options, steps);
  return reporting(options, [&](const Context& context) {
    const auto result = run_case(CaseAccess::settings(description), request, context);
    context.out << describe_result(result);
    return text_of(summary_of(result));
  });
}

std::string converge(const Case& description, const RunOptions& options, double tolerance,
                     std::optional<int> most_cells) {
  const ConvergeRequest request{refinement_of(tolerance, most_cells), request_of(options)};
  return reporting(options, [&](const Context& context) {
    return text_of(summary_of(converge(CaseAccess::settings(description), request, context)));
  });
}

bool sweep(const Case& description, const RunOptions& options, const SweepOptions& points) {
  if (points.jobs < 0 || points.jobs > SweepRequest::most_jobs)
    refuse("a sweep can run from 1 to {} points at a time, not {}.", SweepRequest::most_jobs, points.jobs);
  if (points.most_cells && !points.tolerance)
    refuse("a bound on the cells belongs to a convergence study. Ask for one, or take the bound out.");
  SweepRequest request{request_of(options, points.steps), {}, points.pair, {}, points.jobs, points.from_rest};
  for (const auto& [key, values] : points.vary) request.variations.push_back({key, values});
  if (points.tolerance) request.refinement = refinement_of(*points.tolerance, points.most_cells);
  return reporting(options, [&](const Context& context) {
    const auto outcome = sweep(CaseAccess::settings(description), request, context);
    if (!outcome.refusal.empty()) refuse("no point could run, so the earlier results stay. {}", outcome.refusal);
    return !outcome.interrupted;
  });
}

}  // namespace thermolb
