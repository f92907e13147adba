#include "study/sweep.hpp"

#include <algorithm>

#include "cli/arguments.hpp"

namespace thermolb::cli {
namespace {

class Sweep final : public Command {
 public:
  std::string name() const override { return "sweep"; }
  std::string description() const override {
    return "Run a case at every combination of some values, into one CSV table";
  }
  std::string example() const override {
    return "thermolb sweep cases/cavity.toml --vary flow.rayleigh=1e3,1e4,1e5 --vary fluid.prandtl=0.71,7";
  }

  std::vector<Argument> arguments() override {
    std::vector<Argument> arguments;
    shared_.list_with_steps(arguments);
    arguments.push_back({"--vary", "KEY=A,B,...", "A key and its values. May be repeated", &variations_});
    return arguments;
  }

  ExitStatus execute(const Context& context) override {
    const auto request = shared_.request("-sweep");
    const auto [points, failures, interrupted] = sweep(shared_.settings(context.ranks), variations_, request, context);
    context.out << "the table is " << (request.output / result_file::sweep_table).string() << std::endl;
    if (interrupted) return stopped(context);
    if (failures > 0)
      context.progress << "thermolb: " << failures << " of " << points
                       << " points failed. The table's 'message' column says why.\n";
    return failures == 0 ? done : failed;
  }

 private:
  RunArguments shared_;
  std::vector<std::string> variations_;
};

}  // namespace

std::unique_ptr<Command> make_sweep() { return std::make_unique<Sweep>(); }

}  // namespace thermolb::cli
