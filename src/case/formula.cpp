#include "case/formula.hpp"

#include <muParser.h>

#include <cmath>
#include <numbers>

#include "base/errors.hpp"

namespace thermolb {

struct Formula::Parsed {
  mu::Parser parser;
  Pair position{};
  std::string subject;
};

Formula::Formula(const Value& value, const Pair& extent, const std::string& subject) : constant_(value.number) {
  if (value.kind != Value::Kind::text) return;
  if (value.text.size() > longest_formula)
    refuse("{}: a formula may be at most {} characters long. Shorten it.", subject, longest_formula);
  parsed_ = std::make_shared<Parsed>();
  parsed_->subject = subject;
  auto& parser = parsed_->parser;
  try {
    parser.DefineVar("x", &parsed_->position.at(0));
    parser.DefineVar("y", &parsed_->position.at(1));
    parser.DefineConst("width", extent[0]);
    parser.DefineConst("height", extent[1]);
    parser.DefineConst("pi", std::numbers::pi);
    parser.SetExpr(value.text);
    parser.Eval();
  } catch (const mu::Parser::exception_type& error) {
    refuse("{}: cannot read the formula {}: {} It may use x, y, width, height and pi, and no units.", subject,
           value.literal(), error.GetMsg());
  }
  if (parser.GetNumResults() != 1)
    refuse("{}: the formula {} has a stray comma. If it is a decimal comma, write a point.", subject, value.literal());
}

double Formula::operator()(const Pair& position) const {
  if (is_constant()) return constant_;
  parsed_->position = position;
  const double result = parsed_->parser.Eval();
  if (!std::isfinite(result)) {
    refuse("{}: the formula gives {} at x = {:g}, y = {:g}. It must be finite everywhere.", parsed_->subject, result,
           position[0], position[1]);
  }
  return result;
}

}  // namespace thermolb
