#include "base/errors.hpp"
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
    arguments.push_back(
        {"--card", "NAME", "Answer by a model for this GPU: RTX 4090, RTX A6000, A100 or H100", &card_});
    return arguments;
  }

  ExitStatus execute(const Context& context) override {
    const auto given = shared_.settings(context.ranks);
    auto request = shared_.request("");
    if (!card_.empty()) request.card = &card_named(card_);
    if (!card_.empty() && shared_.device != "auto") refuse("--card and --device each name a device. Keep one.");
    const auto settings = settings_of_run(given, request, context.ranks);
    auto problem = read_problem(settings, context.ranks);
    const auto checkpoint = request.existing == Existing::resume
                                ? find_checkpoint(request.output, problem, context.ranks, context.progress)
                                : std::nullopt;
    if (checkpoint) context.progress << "the run would resume from step " << checkpoint->step << "\n";
    auto setup = prepare_from(checkpoint, std::move(problem), request, context.ranks);
    const auto stages = checkpoint ? std::vector<Stage>{} : plan_spin_up(settings, setup, request, context.ranks);
    const auto outline = checked_outline(setup, context.ranks);  // it adds to the final plan's warnings
    const Start start{checkpoint ? checkpoint->step : 0,
                      checkpoint ? checkpoint->spin_up.node_updates > 0 : !stages.empty()};
    context.out << describe_setup(setup, context.ranks) << describe_spin_up(stages)
                << describe_time(setup, outline, request, start, context.ranks) << describe_geometry(setup, outline);
    if (!picture_.empty()) {
      context.ranks.on_root([&] { draw_geometry(picture_, setup.problem); });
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
  std::string picture_, card_;
};

}  // namespace

std::unique_ptr<Command> make_check() { return std::make_unique<Check>(); }

}  // namespace thermolb::cli
