#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstring>

#include "base/errors.hpp"
#include "cli/arguments.hpp"
#include "study/reproduction.hpp"

namespace thermolb::cli {
namespace {

/// The plotting command prints the figures' names, or why it cannot draw them.
bool draw_figures(const fs::path& folder) {
  std::string program = program_folder() / "thermolb-plot";
  std::string source = fs::absolute(folder);
  const std::array<char*, 3> words{program.data(), source.data(), nullptr};
  pid_t child = 0;
  if (const int error = posix_spawn(&child, program.c_str(), nullptr, nullptr, words.data(), environ); error != 0)
    fail("cannot start {}: {}. It needs python3, h5py and matplotlib. The results are kept, for 'thermolb plot {}'.",
         program, std::strerror(error), folder.string());
  int status = 0;
  return waitpid(child, &status, 0) == child && status == 0;
}

class Paper final : public Command {
 public:
  std::string name() const override { return "paper"; }
  std::string description() const override { return "Reproduce the figures and the table of Huang, Wu and Adams"; }
  std::string example() const override { return "thermolb paper --up-to 1e6"; }

  std::vector<Argument> arguments() override {
    std::vector<Argument> arguments{
        {"--up-to", "RA", "The highest Rayleigh number of the cavities, from 1e3 to 1e8; default 1e5", &up_to_},
        {"--check", "", "Print how long it will take, and run nothing", &only_checks_}};
    card_.list(arguments);
    device_.list(arguments);
    folder_.list(arguments, "The folder for results; default: results/paper");
    return arguments;
  }

  ExitStatus execute(const Context& context) override {
    auto request = folder_.request(device_, fs::path("results") / "paper");
    request.card = card_.model(device_);
    if (request.card != nullptr && !only_checks_) refuse("--card is a model, and cannot run. Add --check.");
    const Reproduction reproduction(cases_folder() / "paper" / "reproduction.list",
                                    parse_number("--up-to", up_to_, 1e3, 1e8), request, context);
    reproduction.forecast();
    if (only_checks_) return done;
    const auto outcome = reproduction.run();
    if (outcome == Reproduction::Outcome::interrupted) return stopped(context);
    context.ranks.on_root([&] {
      if (!draw_figures(request.output))
        fail("the figures were not drawn. The results are kept: draw them with 'thermolb plot {}'.",
             request.output.string());
    });
    return outcome == Reproduction::Outcome::done ? done : failed;
  }

 private:
  std::string up_to_ = "1e5";
  bool only_checks_ = false;
  CardArgument card_;
  DeviceArguments device_;
  FolderArguments folder_;
};

}  // namespace

std::unique_ptr<Command> make_paper() { return std::make_unique<Paper>(); }

}  // namespace thermolb::cli
