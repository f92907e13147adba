#include "study/converge.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/arguments.hpp"
#include "study/target_quantities.hpp"

namespace thermolb::cli {
namespace {

std::string estimate(const Json& summary, const TargetQuantity& judged) {
  const auto& quantity = judged.name;
  const double value = summary[Json::json_pointer(judged.place)];
  auto text = fmt::format("{:<4} {:.7g} +- {:.2g}", judged.label, value,
                          std::abs(value - judged.datum) * summary["uncertainty"][quantity].get<double>());
  if (!summary.contains("observed_order")) return text + "\n";
  const auto& order = summary["observed_order"][quantity];
  return text + (std::isnan(order.get<double>()) ? ", no order to observe\n"
                                                 : fmt::format(", observed order {:.2f}\n", order.get<double>()));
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
    arguments.push_back({"--tolerance", "X", "The relative uncertainty to stop at; default 5e-4", &tolerance_});
    arguments.push_back(
        {"--max-cells", "N", "The finest grid to try, in cells over L; default: the eighth", &most_cells_});
    return arguments;
  }

  ExitStatus execute(const Context& context) override {
    ConvergeRequest request{
        shared_.request("-converge"),
        parse_number("--tolerance", tolerance_, ConvergeRequest::finest_tolerance, ConvergeRequest::coarsest_tolerance),
        std::nullopt};
    if (!most_cells_.empty())
      request.most_cells = parse_count("--max-cells", most_cells_, ConvergeRequest::fewest_cells, most_cells);
    const auto summary = converge(shared_.settings(context.ranks), request, context);
    if (const auto status = status_of(summary, context); status != done) return status;
    if (summary.contains("uncertainty")) {
      for (const auto& judged : target_quantities(summary)) {
        if (judged.name != "nusselt" || !summary["uncertainty"].contains("nusselt_hot"))
          context.out << estimate(summary, judged);
      }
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
