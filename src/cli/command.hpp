// A subcommand, described without CLI11, which is slow to compile and so stays in main.cpp.
#pragma once

#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "run/run.hpp"

namespace thermolb::cli {

enum ExitStatus { done = 0, failed = 1, bad_input = 2, diverged = 3, stopped_early = 4 };

struct Argument {
  std::string name;  // without dashes it is positional, and required
  std::string placeholder;
  std::string help;
  std::variant<bool*, std::string*, std::vector<std::string>*> target;
};

class Command {
 public:
  virtual ~Command() = default;
  virtual std::string name() const = 0;
  virtual std::string description() const = 0;
  virtual std::string example() const = 0;
  virtual std::vector<Argument> arguments() = 0;
  virtual ExitStatus execute(const Context& context) = 0;
};

std::unique_ptr<Command> make_run();
std::unique_ptr<Command> make_check();
std::unique_ptr<Command> make_converge();
std::unique_ptr<Command> make_sweep();
std::unique_ptr<Command> make_bench();
std::unique_ptr<Command> make_validate();
std::unique_ptr<Command> make_paper();
std::unique_ptr<Command> make_init();
std::unique_ptr<Command> make_plot();

}  // namespace thermolb::cli
