#include "cli/arguments.hpp"
#include "run/describe_result.hpp"

namespace thermolb::cli {
namespace {

class Run final : public Command {
 public:
  std::string name() const override { return "run"; }
  std::string description() const override { return "Run a case until it is steady, or for a set time"; }
  std::string example() const override {
    return "thermolb run cases/cavity.toml --set flow.rayleigh=1e5 --output results/ra1e5";
  }

  std::vector<Argument> arguments() override {
    std::vector<Argument> arguments;
    shared_.list_with_steps(arguments);
    return arguments;
  }

  ExitStatus execute(const Context& context) override {
    const auto request = shared_.request("");
    const auto result = run_case(shared_.settings(context.ranks), request, context);
    context.out << describe_result(result) << "results are in " << request.output.string() << "\n"
                << describe_doubts(result) << std::flush;
    return status_of(result, context);
  }

 private:
  RunArguments shared_;
};

}  // namespace

std::unique_ptr<Command> make_run() { return std::make_unique<Run>(); }

}  // namespace thermolb::cli
