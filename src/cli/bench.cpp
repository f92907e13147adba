#include "study/bench.hpp"

#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "cli/arguments.hpp"
#include "io/csv.hpp"
#include "run/describe.hpp"
#include "study/verify.hpp"

namespace thermolb::cli {
namespace {

constexpr const char* heading =
    "  cells  scheme    precision  device  threads     MLUPS  spread     GB/s  copy GB/s  of copy  bytes/node  pass\n";

std::string table_row(const Json& record) {
  const auto number = [&](const char* key) { return record.at(key).get<double>(); };
  const auto text = [&](const char* key) { return record.at(key).get<std::string>(); };
  const auto scaling = record.contains("scaling") ? fmt::format("  {} on {}: {:.0f} % efficient", text("scaling"),
                                                                number("ranks"), 100 * number("efficiency"))
                                                  : "";
  return fmt::format(
      "{:>7}  {:<8}  {:<9}  {:<6}  {:>7}  {:>8.1f}  {:>4.0f} %  {:>7.1f}  {:>9.1f}  {:>5.0f} %  {:>10.1f}  {:>4}{}\n",
      number("cells"), text("scheme"), text("precision"), text("device"), number("threads"), number("mlups"),
      100 * number("spread"), number("gb_per_s"), number("copy_gb_per_s"), 100 * number("share_of_copy"),
      number("bytes_per_node"), pass_name({record.at("pass_depth"), record.at("band_rows")}),
      scaling + (record.at("fits_cache") == true ? "  fits the card's cache, so this is not its memory's speed" : ""));
}

/// Prints a line for each trial. Returns whether all passed on all ranks.
bool verify_card(const std::string& card, const Context& context) {
  const auto trials = trial_cases(fewest_slab_layers * context.ranks.size());
  const auto options_in = [&](const char* precision) { return DeviceArguments{card, precision, "1"}.options(); };
  bool all_pass = true;
  const auto report = [&](const std::string& what, const std::vector<std::string>& mine) {
    const auto text = mine.empty() ? "" : fmt::format(" On rank {}: {}.", context.ranks.rank(), joined(mine, "; "));
    const auto failures = context.ranks.gather<char>({text.begin(), text.end()});
    all_pass = all_pass && failures.empty();
    context.out << card << ", " << what << (failures.empty() ? ": ok" : ": FAILED.")
                << std::string(failures.begin(), failures.end()) << std::endl;
  };
  for (const auto& trial : trials) {
    for (const char* precision : {"single", "double"}) {
      std::vector<std::string> failures;
      const auto comparisons = verify(trial, options_in(precision), context.ranks);
      for (const auto& one : comparisons) {
        if (!one.passed())
          failures.push_back(fmt::format("{}: off by {:.1e}, allowed {:g}", one.what, one.difference, one.allowed));
      }
      report(fmt::format("{}, {} precision: {} comparisons, the fields within {:.1e}", trial.name, precision,
                         comparisons.size(), comparisons.front().difference),
             failures);
    }
  }
  std::vector<std::string> missed;
  for (const auto& one : verify(trials.front(), options_in("single"), context.ranks, planted(NAN))) {
    if (one.passed()) missed.push_back(one.what + ": not seen");
  }
  report("every comparison fails on a planted NaN", missed);
  return all_pass;
}

class BenchCommand final : public Command {
 public:
  std::string name() const override { return "bench"; }
  std::string description() const override {
    return "Time a cavity over grids, schemes, precisions, devices and thread counts";
  }
  std::string example() const override {
    return "thermolb bench --cells 256,1024,4096 --scheme low-mach,paper --threads 1,2 --json bench.json";
  }

  std::vector<Argument> arguments() override {
    return {
        {"--cells", "N,...", "Cells along each side; default 128,512,2048, and in three dimensions 32,64,128", &cells_},
        {"--dimensions", "2|3", "A square (the default) or a cube", &dimensions_},
        {"--grading", "X", "The widest cell over the narrowest; default 1", &grading_},
        {"--scheme", "NAME,...", "low-mach (the default), paper", &schemes_},
        {"--precision", "NAME,...", "Default: single,double", &precisions_},
        {"--device", "NAME,...", "auto (the default), cpu, cuda, cuda:N", &devices_},
        {"--threads", "N,...", "CPU threads; default: the cores that the grid can use", &threads_},
        pass_argument(pass_),
        {"--repeats", "N", "Timed repeats; default 5", &repeats_},
        {"--seconds", "X", "About how long one repeat lasts; default 0.3", &seconds_},
        {"--verify", "", "First check every kernel of the GPU against the CPU", &verify_},
        {"--json", "FILE", "Write the records as JSON, with hardware, compiler and version", &json_},
        {"--csv", "FILE", "Write them as CSV", &csv_}};
  }

  ExitStatus execute(const Context& context) override {
    const auto points = list_points();
    Bench bench(context.ranks, static_cast<int>(parse_count("--repeats", repeats_, 1, 1000)),
                parse_number("--seconds", seconds_, 1e-3, 3600));
    if (verify_ && !verify_cards(context)) return failed;
    auto records = Json::array();
    for (const auto& point : points) {
      for (const auto& record : bench.measure(point)) {
        if (records.empty() || records.back()["hardware"] != record["hardware"])
          context.out << record["hardware"].get<std::string>() << "\n" << heading;
        context.out << table_row(record) << std::flush;
        records.push_back(record);
      }
      context.ranks.on_root([&] {
        if (!json_.empty()) write_json(json_, {{"format_version", 1}, {"records", records}});
        if (!csv_.empty()) write_csv(csv_, records);
      });
    }
    return done;
  }

 private:
  std::vector<BenchPoint> list_points() const {
    const int axes = static_cast<int>(parse_count("--dimensions", dimensions_, 2, most_axes));
    const auto sides = split(!cells_.empty() ? cells_ : axes == 2 ? "128,512,2048" : "32,64,128", ',');
    const double grading = parse_number("--grading", grading_, 1, most_grading);
    std::vector<BenchPoint> points;
    for (const auto& device : split(devices_, ',')) {
      for (const auto& scheme : split(lower_case(schemes_), ',')) {
        if (scheme != "paper" && scheme != "low-mach")
          refuse("--scheme cannot be '{}'. Choose low-mach or paper.", scheme);
        if (scheme == "paper" && axes == 3)
          refuse(
              "the Huang-Wu-Adams scheme is two-dimensional. Take paper out of --scheme, or leave --dimensions out.");
        if (scheme == "paper" && grading > 1)
          refuse("the Huang-Wu-Adams scheme needs equal cells. Take paper out of --scheme, or leave --grading out.");
        for (const auto& precision : split(precisions_, ',')) {
          for (const auto& threads : split(device.starts_with("cuda") ? "" : threads_, ',')) {
            const auto options = DeviceArguments{device, precision, threads}.options();
            for (const auto& cells : sides)
              points.push_back({static_cast<int>(parse_count("--cells", cells, 16, most_cells)), scheme, options,
                                parse_pass(pass_), axes, grading});
          }
        }
      }
    }
    return points;
  }

  bool verify_cards(const Context& context) const {
    std::vector<std::string> cards;
    for (const auto& device : split(lower_case(devices_), ',')) {
      if (device != "cpu") cards.push_back(device == "auto" ? "cuda" : device);
    }
    if (cards.empty()) refuse("--verify checks a GPU against the CPU. Name one with --device cuda.");
    return std::ranges::all_of(cards, [&](const std::string& card) { return verify_card(card, context); });
  }

  std::string cells_, dimensions_ = "2", grading_ = "1", schemes_ = "low-mach", precisions_ = "single,double",
                      devices_ = "auto", threads_;
  std::string repeats_ = "5", seconds_ = "0.3", pass_, json_, csv_;
  bool verify_ = false;
};

}  // namespace

std::unique_ptr<Command> make_bench() { return std::make_unique<BenchCommand>(); }

}  // namespace thermolb::cli
