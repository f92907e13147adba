#include "study/converge.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/arguments.hpp"

namespace thermolb::cli {
namespace {

std::string estimate(const Json& summary, const char* label, double value, const char* quantity) {
  auto text =
      fmt::format("{:<4} {:.7g} +- {:.2g}", label, value, value * summary["uncertainty"][quantity].get<double>());
  if (!summary.contains("observed_order")) return text + "\n";
  const auto& order = summary["observed_order"][quantity];
  return text + (std::isnan(order.get<double>()) ? ", no order to observe\n"
                                                 : fmt::format(", observed order {:.2f}\n", order.get<double>()));
}

class Converge final : public Command {
 public:
  std::string name() const override { return "converge"; }
  std::string description() const override {
    return "Refine the grid and extrapolate until Nu and the pressure meet a tolerance";
  }
  std::string example() const override { return "thermolb converge cases/cavity.toml --tolerance 5e-4"; }

  std::vector<Argument> arguments() override {
    std::vector<Argument> arguments;
    shared_.list(arguments);
    arguments.push_back({"--tolerance", "X", "The relative uncertainty to stop at; default 5e-4", &tolerance_});
    arguments.push_back(
        {"--max-cells", "N", "The finest grid to try, in cells over L; default: the eighth", &most_cells_});
    return arguments;
  }

  ExitStatus execute(const Context& context) override {
    ConvergeRequest request{shared_.request("-converge"), parse_number("--tolerance", tolerance_, 1e-8, 0.1),
                            std::nullopt};
    if (!most_cells_.empty()) request.most_cells = parse_count("--max-cells", most_cells_, 8, most_cells);
    const auto summary = converge(shared_.settings(context.ranks), request, context);
    if (const auto status = status_of(summary, context); status != done) return status;
    if (summary.contains("uncertainty")) {
      const auto& nusselt = summary["nusselt"];
      context.out << (summary["uncertainty"].contains("nusselt_hot")
                          ? estimate(summary, "Nu hot", nusselt["hot"], "nusselt_hot") +
                                estimate(summary, "Nu cold", nusselt["cold"], "nusselt_cold")
                          : estimate(summary, "Nu", nusselt["mean"], "nusselt"))
                  << estimate(summary, "p/p0", summary["pressure_ratio"], "pressure_ratio");
    }
    context.out << fmt::format("{:.3g} node updates in all; results are in {}", summary["node_updates"].get<double>(),
                               request.run.output.string())
                << std::endl;
    if (const auto message = summary.value("message", ""); !message.empty())
      context.progress << "warning: " << message << "\n";
    return summary["converged"] == true || summary["flow"] == "unsteady" ? done : failed;
  }

 private:
  RunArguments shared_;
  std::string tolerance_ = "5e-4", most_cells_;
};

}  // namespace

std::unique_ptr<Command> make_converge() { return std::make_unique<Converge>(); }

}  // namespace thermolb::cli
