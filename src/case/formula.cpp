#include "case/formula.hpp"

#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace thermolb {

namespace {

/// muparser takes "x = 1" as an assignment, and "0 < x < 1" as a comparison of 0 or 1 with 1.
void refuse_false_comparisons(const Value& formula, const std::string& subject) {
  const auto& text = formula.text;
  std::vector<bool> has_compared{false};  // within each open parenthesis, since the last logical operator
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '(') has_compared.push_back(false);
    if (c == ')' && has_compared.size() > 1) has_compared.pop_back();
    if (std::string_view("&|?:,").find(c) != std::string_view::npos) has_compared.back() = false;
    if (std::string_view("<>=!").find(c) == std::string_view::npos) continue;
    if (text[i + 1] == '=') {
      ++i;
    } else if (c == '=') {
      refuse("{}: the formula {} assigns with '='. To compare, write ==, <= or >=; otherwise give the value alone.",
             subject, formula.literal());
    }
    if (has_compared.back()) {
      refuse("{}: the formula {} chains two comparisons. Join them with &&, as in 0.2 < x && x < 0.5.", subject,
             formula.literal());
    }
    has_compared.back() = true;
  }
}

}  // namespace

struct Formula::Parsed {
  mu::Parser parser;
  Vector position{};
  int axes = 2;
  std::string subject;
};

Formula::Formula(const Value& value, const Vector& extent, const std::string& subject) : constant_(value.number) {
  if (value.kind != Value::Kind::text) return;
  if (value.text.size() > longest_formula)
    refuse("{}: a formula may be at most {} characters long. Shorten it.", subject, longest_formula);
  refuse_false_comparisons(value, subject);
  parsed_ = std::make_shared<Parsed>();
  parsed_->subject = subject;
  parsed_->axes = extent[2] > 0 ? 3 : 2;
  auto& parser = parsed_->parser;
  try {
    for (int axis = 0; axis < parsed_->axes; ++axis) {
      parser.DefineVar(axis_names[axis], &parsed_->position[axis]);
      parser.DefineConst(length_names[axis], extent[axis]);
    }
    parser.DefineConst("pi", std::numbers::pi);
    parser.SetExpr(value.text);
    parser.Eval();
  } catch (const mu::Parser::exception_type& error) {
    refuse("{}: cannot read the formula {}: {} It may use {} and pi, and no units.", subject, value.literal(),
           error.GetMsg(), parsed_->axes == 2 ? "x, y, width, height" : "x, y, z, width, height, depth");
  }
  if (parser.GetNumResults() != 1)
    refuse("{}: the formula {} has a stray comma. If it is a decimal comma, write a point.", subject, value.literal());
}

double Formula::operator()(const Vector& position) const {
  if (is_constant()) return constant_;
  parsed_->position = position;
  const double result = parsed_->parser.Eval();
  if (!std::isfinite(result)) {
    refuse("{}: the formula gives {} at {}. It must be finite everywhere.", parsed_->subject, result,
           describe_position(position, parsed_->axes));
  }
  return result;
}

std::pair<Interval, double> Formula::survey(const Vector& from, const Vector& to) const {
  if (is_constant()) return {{constant_, constant_}, constant_};
  const auto varies = per_axis([&](int axis) {
    const bool is_ignored = parsed_->axes == 3 && !parsed_->parser.GetUsedVar().contains(axis_names[axis]);
    return from[axis] != to[axis] && !is_ignored;
  });
  const int gaps = std::ranges::count(varies, true) > 1 ? 256 : 1024;
  Interval range{HUGE_VAL, -HUGE_VAL};
  double sum = 0;
  for_each_index(per_axis([&](int axis) { return varies[axis] ? gaps + 1 : 1; }), [&](const Index& sample) {
    double value =
        (*this)(per_axis([&](int axis) { return std::lerp(from[axis], to[axis], 1.0 * sample[axis] / gaps); }));
    range = {std::min(range.low, value), std::max(range.high, value)};
    for (int axis = 0; axis < most_axes; ++axis) {  // the trapezoidal rule
      if (varies[axis]) value /= sample[axis] % gaps == 0 ? 2 * gaps : gaps;
    }
    sum += value;
  });
  return {range, sum};
}

}  // namespace thermolb
