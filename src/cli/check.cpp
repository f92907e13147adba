#include "cli/arguments.hpp"
#include "run/describe.hpp"
#include "run/estimate.hpp"
#include "run/geometry_picture.hpp"

namespace thermolb::cli {
namespace {

class Check final : public Command {
 public:
  std::string name() const override { return "check"; }
  std::string description() const override { return "Check a case and print its plan, without running it"; }
  std::string example() const override { return "thermolb check cases/cavity.toml --set domain.cells=[512,512]"; }

  std::vector<Argument> arguments() override {
    std::vector<Argument> arguments;
    shared_.list_with_steps(arguments);
    arguments.push_back({"--picture", "FILE", "Draw the walls and obstacles as they are built, as a PNG", &picture_});
    card_.list(arguments);
    return arguments;
  }

  ExitStatus execute(const Context& context) override {
    const auto given = shared_.settings(context.ranks);
    auto request = shared_.request("");
    request.card = card_.model(shared_);
    const auto preview = preview_run(given, request, context);
    const auto& [setup, stages, outline, checkpoint] = preview;
    if (checkpoint) context.progress << "the run would resume from step " << checkpoint->step << "\n";
    context.out << describe_setup(setup, context.ranks) << describe_spin_up(stages)
                << describe_time(preview, request, context.ranks) << describe_geometry(setup, outline);
    if (!picture_.empty()) {
      context.ranks.on_root([&] { draw_geometry(picture_, preview.setup.problem); });
      context.out << "in " << picture_ << ", " << geometry_legend << "\n";
    }
    context.progress << describe_warnings(setup.plan.warnings);
    try {
      context.ranks.on_root([&] { ResultFolder::check(request.output, request.existing); });
    } catch (const std::runtime_error& error) {
      if (!shared_.folder.output.empty()) throw;
      context.progress << "warning: " << error.what() << "\n";  // the case may be meant for another folder
    }
    return done;
  }

 private:
  RunArguments shared_;
  CardArgument card_;
  std::string picture_;
};

}  // namespace

std::unique_ptr<Command> make_check() { return std::make_unique<Check>(); }

}  // namespace thermolb::cli
