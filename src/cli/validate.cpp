#include "study/validate.hpp"

#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "cli/arguments.hpp"
#include "io/scratch_folder.hpp"

namespace thermolb::cli {
namespace {

class Validate final : public Command {
 public:
  std::string name() const override { return "validate"; }
  std::string description() const override {
    return "Run the benchmarks, and print our values beside the published ones";
  }
  std::string example() const override { return "thermolb validate --full --only Boussinesq"; }

  std::vector<Argument> arguments() override {
    std::vector<Argument> arguments{
        {"--quick", "", "The benchmarks that take about a minute in all; the default", &quick_},
        {"--full", "", "All benchmarks, which take hours on a small CPU", &full_},
        {"--only", "TEXT", "Only those whose name contains the text. May be repeated", &only_},
        {"--list", "FILE", "Another list of benchmarks, like cases/validation.toml", &list_}};
    device_.list(arguments);
    folder_.list(arguments, "Keep the runs in this folder; by default they are thrown away");
    return arguments;
  }

  ExitStatus execute(const Context& context) override {
    if (quick_ && full_) refuse("--quick and --full exclude each other. Choose one.");
    if (folder_.output.empty() && context.ranks.size() > 1)
      refuse("under mpirun, validate needs a folder that all ranks can reach. Name one with --output.");
    const fs::path list = list_.empty() ? cases_folder() / "validation.toml" : fs::path(list_);
    auto benchmarks = read_benchmarks(list);
    std::erase_if(benchmarks, [&](const Benchmark& benchmark) { return !is_wanted(benchmark); });
    if (benchmarks.empty()) refuse("no benchmark of this tier has such a name. Add --full, or see {}.", list.string());

    std::optional<ScratchFolder> scratch;
    const auto request = folder_.request(device_, folder_.output.empty() ? scratch.emplace().path() : fs::path());
    int passes = 0;
    int misses = 0;
    context.out << "| benchmark | quantity | ours | reference | deviation | allowed | the paper's deviation | "
                   "|\n|---|---|---|---|---|---|---|---|\n";
    for (const auto& benchmark : benchmarks) {
      const auto summaries = run_benchmark(benchmark, list.parent_path(), request, context);
      if (summaries.back()["status"] == "interrupted") return scratch ? failed : stopped(context);
      auto name = benchmark.text("name");
      for (const auto& check : benchmark.checks) {
        const auto [quantity, ours, reference, deviation, allowed, papers, passed] = judge(check, summaries);
        ++(passed ? passes : misses);
        context.out << "| "
                    << joined({std::exchange(name, ""), quantity, ours, reference, deviation, allowed, papers,
                               passed ? "ok" : "**MISS**"},
                              " | ")
                    << " |" << std::endl;
      }
    }
    context.out << fmt::format("\nvalidate: {} passed, {} failed\n", passes, misses);
    return misses == 0 ? done : failed;
  }

 private:
  bool is_wanted(const Benchmark& benchmark) const {
    const auto named = [&](const std::string& part) {
      return lower_case(benchmark.text("name")).find(lower_case(part)) != std::string::npos;
    };
    return (full_ || benchmark.text("tier") == "quick") &&
           (only_.empty() || std::any_of(only_.begin(), only_.end(), named));
  }

  bool quick_ = false, full_ = false;
  std::vector<std::string> only_;
  std::string list_;
  DeviceArguments device_;
  FolderArguments folder_;
};

}  // namespace

std::unique_ptr<Command> make_validate() { return std::make_unique<Validate>(); }

}  // namespace thermolb::cli
