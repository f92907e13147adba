#include <nlohmann/json.hpp>
#include <sstream>

#include "api/case_access.hpp"
#include "base/errors.hpp"
#include "run/describe_result.hpp"
#include "run/stop_request.hpp"
#include "run/summary.hpp"
#include "study/converge.hpp"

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

RunRequest request_of(const RunOptions& options) {
  if (options.resume && options.overwrite) refuse("resume keeps the results and overwrite replaces them. Choose one.");
  if (options.output.empty()) refuse("a run needs a folder for its results. Name one as the output.");
  if (options.wall_time && !(*options.wall_time > 0))
    refuse("the wall time must be a positive number of seconds, not {}.", *options.wall_time);
  RunRequest request;
  request.options = options.options;
  request.output = options.output;
  if (options.resume || options.overwrite) request.existing = options.resume ? Existing::resume : Existing::overwrite;
  request.wall_time = options.wall_time;
  return request;
}

template <class Work>
std::string reporting(const RunOptions& options, Work work) {
  Printer results(options, false);
  Printer notes(options, true);
  std::ostream out(&results);
  std::ostream progress(&notes);
  const StopWhen stop(options.interruption);
  const Json summary = work(Context{alone(), out << std::unitbuf, progress << std::unitbuf});
  return summary.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace

std::string run(const Case& description, const RunOptions& options, std::optional<std::int64_t> steps) {
  if (steps.value_or(0) < 0) refuse("a run cannot end at step {}. Give 0 or more steps.", steps.value_or(0));
  auto request = request_of(options);
  request.steps = steps;
  return reporting(options, [&](const Context& context) {
    const auto result = run_case(CaseAccess::settings(description), request, context);
    context.out << describe_result(result);
    return summary_of(result);
  });
}

std::string converge(const Case& description, const RunOptions& options, double tolerance,
                     std::optional<int> most_cells) {
  constexpr double finest = ConvergeRequest::finest_tolerance;
  constexpr double coarsest = ConvergeRequest::coarsest_tolerance;
  if (!(tolerance >= finest && tolerance <= coarsest))
    refuse("the tolerance must be from {} to {}, not {}.", finest, coarsest, tolerance);
  if (most_cells && *most_cells < ConvergeRequest::fewest_cells)
    refuse("the finest grid needs at least {} cells, not {}.", ConvergeRequest::fewest_cells, *most_cells);
  const ConvergeRequest request{request_of(options), tolerance, most_cells};
  return reporting(options, [&](const Context& context) {
    return summary_of(converge(CaseAccess::settings(description), request, context));
  });
}

}  // namespace thermolb
