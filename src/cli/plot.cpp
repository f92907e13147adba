#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "base/errors.hpp"
#include "cli/arguments.hpp"

namespace thermolb::cli {
namespace {

/// Hands over to thermolb-plot, the Python program beside this one.
class Plot final : public Command {
 public:
  std::string name() const override { return "plot"; }
  std::string description() const override { return "Draw figures from result folders, sweeps and bench files"; }
  std::string example() const override { return "thermolb plot results/cavity --figure fields,profiles"; }

  std::vector<Argument> arguments() override {
    return {{"SOURCE", "PATH", "Result folders, or files from bench --json or --csv", &sources_},
            {"--figure", "NAME,...",
             "fields, vorticity, means, profiles, wall-units, channel, sections, nusselt, history, probes, slices, "
             "animation, sweep, converge, mach, paper, bench; default: all that apply",
             &figures_},
            {"--slice", "AXIS=POSITION",
             "A plane of a 3D run to draw, as in z=0.25 over L, or z=5mm. May be repeated; default: the mid-planes",
             &slices_},
            {"--units", "case|si|scaled", "Those of the case file, SI, or over the reference values; default: case",
             &units_},
            {"--format", "png|pdf|svg", "Default: png", &format_},
            {"--output", "DIR", "Default: figures/ in each source's folder", &output_}};
  }

  ExitStatus execute(const Context& /*context*/) override {
    std::vector<std::string> words{program_folder() / "thermolb-plot"};
    if (!figures_.empty()) words.push_back("--figure=" + figures_);
    if (!units_.empty()) words.push_back("--units=" + units_);
    if (!format_.empty()) words.push_back("--format=" + format_);
    if (!output_.empty()) words.push_back("--output=" + output_);
    for (const auto& slice : slices_) words.push_back("--slice=" + slice);
    words.emplace_back("--");
    words.insert(words.end(), sources_.begin(), sources_.end());
    std::vector<char*> pointers(words.size() + 1);
    std::transform(words.begin(), words.end(), pointers.begin(), [](std::string& word) { return word.data(); });
    execv(pointers.front(), pointers.data());
    fail("cannot start {}: {}. It needs python3, h5py and matplotlib.", words.front(), std::strerror(errno));
  }

 private:
  std::vector<std::string> sources_, slices_;
  std::string figures_, units_, format_, output_;
};

}  // namespace

std::unique_ptr<Command> make_plot() { return std::make_unique<Plot>(); }

}  // namespace thermolb::cli
