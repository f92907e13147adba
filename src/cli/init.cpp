#include "base/errors.hpp"
#include "cli/arguments.hpp"
#include "new_case.hpp"

namespace thermolb::cli {
namespace {

class Init final : public Command {
 public:
  std::string name() const override { return "init"; }
  std::string description() const override { return "Write a commented case to start from"; }
  std::string example() const override { return "thermolb init my-cavity"; }
  std::vector<Argument> arguments() override { return {{"NAME", "TEXT", "The case goes to NAME.toml", &name_}}; }

  ExitStatus execute(const Context& context) override {
    const fs::path file = name_.ends_with(".toml") ? name_ : name_ + ".toml";
    context.ranks.on_root([&] {
      if (fs::exists(fs::symlink_status(file))) refuse("{} exists already. Choose another name.", file.string());
      write_text(file, new_case);
    });
    context.out << fmt::format("wrote {}; edit it, then try 'thermolb check' and 'thermolb run' on it.\n",
                               file.string());
    if (const auto cases = find_cases_folder()) context.out << "more examples are in " << cases->string() << "\n";
    return done;
  }

 private:
  std::string name_;
};

}  // namespace

std::unique_ptr<Command> make_init() { return std::make_unique<Init>(); }

}  // namespace thermolb::cli
