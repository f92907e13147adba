#include "study/sweep.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "cli/arguments.hpp"

namespace thermolb::cli {
namespace {

class Sweep final : public Command {
 public:
  std::string name() const override { return "sweep"; }
  std::string description() const override {
    return "Run a case at many values into one CSV table, and fit Nu against Ra";
  }
  std::string example() const override {
    return "thermolb sweep cases/cavity.toml --set domain.cells=auto --vary flow.rayleigh=1e4,1e5,1e6 --converge";
  }

  std::vector<Argument> arguments() override {
    std::vector<Argument> arguments;
    shared_.list_with_steps(arguments);
    arguments.insert(
        arguments.end(),
        {{"--vary", "KEY=A,B,...", "A key and its values. May be repeated, for every combination", &variations_},
         {"--pair", "KEY,KEY,...", "Varied keys whose lists go in step, and are not combined. May be repeated",
          &pairs_},
         {"--jobs", "N|auto", "Points to run side by side; auto is one for each GPU, or else each core", &jobs_},
         {"--from-rest", "", "On planned grids, start no point from its neighbour's fields", &from_rest_},
         {"--converge", "", "Make each point a convergence study, which gives it an error bar", &converges_}});
    refinement_.list(arguments);
    return arguments;
  }

  ExitStatus execute(const Context& context) override {
    SweepRequest request{.run = shared_.request("-sweep"), .variations = {}, .from_rest = from_rest_};
    for (const auto& text : variations_) request.variations.push_back(read_variation(text));
    for (const auto& text : pairs_) request.pairs.push_back(split(text, ','));
    request.jobs =
        lower_case(jobs_) == "auto" ? 0 : static_cast<int>(parse_count("--jobs", jobs_, 1, SweepRequest::most_jobs));
    if (converges_) {
      request.refinement = refinement_.refinement();
    } else if (!refinement_.tolerance.empty() || !refinement_.most_cells.empty()) {
      refuse("--tolerance and --max-cells belong to a convergence study. Add --converge, or take them out.");
    }
    const auto [points, failures, in_doubt, interrupted, refusal] =
        sweep(shared_.settings(context.ranks), request, context);
    context.out << (refusal.empty() ? "the table is " : "no point has run, so the earlier table stays as ")
                << (request.run.output / result_file::sweep_table).string() << std::endl;
    if (interrupted) return stopped(context);
    if (failures > 0)
      context.progress << "thermolb: " << failures << " of " << points
                       << " points failed. The table's 'message' column says why.\n";
    return failures == 0 ? done : failed;
  }

 private:
  RunArguments shared_;
  RefinementArguments refinement_;
  std::vector<std::string> variations_, pairs_;
  std::string jobs_ = "1";
  bool from_rest_ = false, converges_ = false;
};

}  // namespace

std::unique_ptr<Command> make_sweep() { return std::make_unique<Sweep>(); }

}  // namespace thermolb::cli
