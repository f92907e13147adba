#include "study/converge.hpp"

#include <fmt/core.h>

#include "cli/arguments.hpp"
#include "run/describe_result.hpp"

namespace thermolb::cli {
namespace {

std::string describe_estimate(const Estimate& estimate, double value) {
  return fmt::format(
      "{:<4} {:.7g} +- {:.2g}, {}\n", estimate.label, value, std::abs(value - estimate.datum) * estimate.uncertainty,
      std::isnan(estimate.observed_order) ? "no order to observe"
                                          : fmt::format("observed order {:.2f}", estimate.observed_order));
}

class Converge final : public Command {
 public:
  std::string name() const override { return "converge"; }
  std::string description() const override {
    return "Refine the grid and extrapolate until the results meet a tolerance";
  }
  std::string example() const override { return "thermolb converge cases/cavity.toml --tolerance 5e-4"; }

  std::vector<Argument> arguments() override {
    std::vector<Argument> arguments;
    shared_.list(arguments);
    refinement_.list(arguments);
    return arguments;
  }

  ExitStatus execute(const Context& context) override {
    const ConvergeRequest request{refinement_.refinement(), shared_.request("-converge")};
    const auto study = converge(shared_.settings(context.ranks), request, context);
    const auto& limit = study.limit;
    if (const auto status = status_of(limit, context); status != done) return status;

    const bool are_apart = std::ranges::count(study.estimates, Measure::nusselt_hot,
                                              [](const Estimate& one) { return one.id.measure; }) > 0;
    for (const auto& estimate : study.estimates) {
      if (estimate.id.measure != Measure::nusselt_mean || !are_apart)
        context.out << describe_estimate(estimate, limit[estimate.id]);
    }
    context.out << fmt::format("{:.3g} node updates in all; results are in {}",
                               static_cast<double>(study.node_updates()), request.run.output.string())
                << "\n"
                << describe_doubts(limit) << std::flush;
    if (!limit.message.empty()) context.progress << "warning: " << limit.message << "\n";
    return study.has_failed() ? failed : done;
  }

 private:
  RunArguments shared_;
  RefinementArguments refinement_;
};

}  // namespace

std::unique_ptr<Command> make_converge() { return std::make_unique<Converge>(); }

}  // namespace thermolb::cli
