#include "case/formula_bounds.hpp"

#include <muParser.h>

#include <numbers>
#include <span>

namespace thermolb {
namespace {

constexpr double pi = std::numbers::pi;
constexpr Interval anything{-HUGE_VAL, HUGE_VAL};

enum class Function { monotone, stepwise, even, sine, cosine, tangent, angle };

Function kind_of(const mu::Parser& parser, const mu::SToken& token) {
  static const std::map<std::string, Function> special{{"sign", Function::stepwise}, {"rint", Function::stepwise},
                                                       {"abs", Function::even},      {"cosh", Function::even},
                                                       {"sin", Function::sine},      {"cos", Function::cosine},
                                                       {"tan", Function::tangent},   {"atan2", Function::angle}};
  for (const auto& [name, kind] : special) {
    if (parser.GetFunDef().at(name).GetAddr() == reinterpret_cast<void*>(token.Fun.cb._pRawFun)) return kind;
  }
  return Function::monotone;
}

bool holds(const Interval& range, double value) { return range.low <= value && value <= range.high; }

Interval hull(std::initializer_list<double> values) {
  if (std::ranges::any_of(values, [](double value) { return std::isnan(value); })) return anything;
  return {std::min(values), std::max(values)};
}

template <class Operation>
Interval corners(const Interval& a, const Interval& b, Operation of) {
  const auto at = [&](double x, double y) -> double { return of(x, y); };
  return hull({at(a.low, b.low), at(a.low, b.high), at(a.high, b.low), at(a.high, b.high)});
}

Interval truth(bool always, bool never) { return {always ? 1.0 : 0.0, never ? 0.0 : 1.0}; }
Interval truth_of(const Interval& a) { return truth(!holds(a, 0), a.low == 0 && a.high == 0); }

Interval power(Interval base, const Interval& exponent) {
  const bool is_whole = exponent.span() == 0 && exponent.low == std::round(exponent.low);
  if (!is_whole) base.low = std::max(base.low, 0.0);
  if (holds(base, 0) && base.low < 0 && exponent.low < 0) return anything;
  auto range = corners(base, exponent, [](double a, double b) { return std::pow(a, b); });
  if (holds(base, 0)) range.include(std::pow(0.0, exponent.high));
  return range;
}

Interval combined(mu::ECmdCode operation, const Interval& a, const Interval& b) {
  const bool are_equal = a.span() == 0 && b.span() == 0 && a.low == b.low;
  const bool are_apart = a.high < b.low || b.high < a.low;
  switch (operation) {
    case mu::cmADD:
      return hull({a.low + b.low, a.high + b.high});
    case mu::cmSUB:
      return hull({a.low - b.high, a.high - b.low});
    case mu::cmMUL:
      return corners(a, b, [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; });
    case mu::cmDIV:
      return holds(b, 0) ? anything : corners(a, b, std::divides());
    case mu::cmPOW:
      return power(a, b);
    case mu::cmLT:
      return truth(a.high < b.low, a.low >= b.high);
    case mu::cmLE:
      return truth(a.high <= b.low, a.low > b.high);
    case mu::cmGT:
      return combined(mu::cmLT, b, a);
    case mu::cmGE:
      return combined(mu::cmLE, b, a);
    case mu::cmEQ:
      return truth(are_equal, are_apart);
    case mu::cmNEQ:
      return truth(are_apart, are_equal);
    case mu::cmLAND:
      return corners(truth_of(a), truth_of(b), std::logical_and());
    case mu::cmLOR:
      return corners(truth_of(a), truth_of(b), std::logical_or());
    default:
      return anything;
  }
}

/// Whether the range holds the phase, or that and a whole number of periods.
bool reaches(const Interval& range, double phase, double period) {
  return std::floor((range.high - phase) / period) >= (range.low - phase) / period;
}

Interval of_one(Function kind, const mu::generic_callable_type& function, Interval x) {
  const auto at = [&](double value) { return function.call_fun<1>(value); };
  if (kind == Function::tangent && (x.span() >= pi || reaches(x, pi / 2, pi))) return anything;
  if (kind == Function::sine || kind == Function::cosine) {
    if (!(x.span() < 2 * pi)) return {-1, 1};
    const double crest = kind == Function::sine ? pi / 2 : 0;
    const auto ends = hull({at(x.low), at(x.high)});
    return {reaches(x, crest + pi, 2 * pi) ? -1 : ends.low, reaches(x, crest, 2 * pi) ? 1 : ends.high};
  }
  if (x.low < 0 && std::isnan(at(x.low))) x.low = std::isnan(at(-1)) ? 0 : -1;  // where roots and arcs begin
  auto range = hull({at(x.low), at(x.high)});
  if (kind == Function::even && holds(x, 0)) range.include(at(0));
  return range;
}

/// min, max, sum and avg rise with each argument.
Interval of_many(const mu::generic_callable_type& function, std::span<const Enclosure> arguments) {
  const auto at = [&](double Interval::*end) {
    std::vector<double> values;
    for (const auto& argument : arguments) values.push_back(argument.range.*end);
    return function.call_multfun(values.data(), static_cast<int>(values.size()));
  };
  return hull({at(&Interval::low), at(&Interval::high)});
}

Interval angle_of(const Interval& y, const Interval& x) {
  if (holds(y, 0) && x.low <= 0 && (y.span() > 0 || x.span() > 0)) return {-pi, pi};
  return corners(y, x, [](double up, double across) { return std::atan2(up, across); });
}

Enclosure chosen(const Interval& condition, const Enclosure& then, const Enclosure& otherwise) {
  const auto is_met = truth_of(condition);
  if (is_met.span() == 0) return is_met.low == 1 ? then : otherwise;
  auto either = then.range;
  either.include(otherwise.range);
  return {either, true};
}

}  // namespace

struct FormulaBounds::Step {
  mu::SToken token;
  int arguments = 0;
  int variable = 0;  // an axis, or after them the time
  Function function = Function::monotone;

  Enclosure of(std::span<const Enclosure> given) const {
    if (token.Cmd == mu::cmENDIF) return chosen(given[0].range, given[1], given[2]);
    const auto range = token.Cmd != mu::cmFUNC       ? combined(token.Cmd, given[0].range, given[1].range)
                       : token.Fun.argc < 0          ? of_many(token.Fun.cb, given)
                       : function == Function::angle ? angle_of(given[0].range, given[1].range)
                                                     : of_one(function, token.Fun.cb, given[0].range);
    const bool is_stepwise =
        token.Cmd <= mu::cmGT || token.Cmd == mu::cmLAND || token.Cmd == mu::cmLOR || function == Function::stepwise;
    return {range, range.span() > 0 && (is_stepwise || std::ranges::any_of(given, &Enclosure::may_jump))};
  }
};

FormulaBounds::FormulaBounds(const mu::Parser& parser, const Vector& position, const double& time) {
  const auto& code = parser.GetByteCode();
  for (const auto& token : std::span(code.GetBase(), code.GetSize())) {
    // Both branches of a choice are bounded, and then joined at its end.
    if (token.Cmd == mu::cmIF || token.Cmd == mu::cmELSE || token.Cmd == mu::cmEND) continue;
    auto& step = steps_.emplace_back(Step{token});
    if (token.Cmd == mu::cmVAR) {
      step.variable = token.Val.ptr == &time ? most_axes : static_cast<int>(token.Val.ptr - position.data());
    } else if (token.Cmd == mu::cmFUNC) {
      step.arguments = std::abs(token.Fun.argc);
      step.function = kind_of(parser, token);
    } else if (token.Cmd != mu::cmVAL) {
      step.arguments = token.Cmd == mu::cmENDIF ? 3 : 2;
    }
  }
}

FormulaBounds::~FormulaBounds() = default;

Enclosure FormulaBounds::within(const PerAxis<Interval>& box, const Interval& times) const {
  std::vector<Enclosure> stack;
  stack.reserve(steps_.size());
  for (const auto& step : steps_) {
    const auto result = step.arguments > 0            ? step.of(std::span(stack).last(step.arguments))
                        : step.token.Cmd == mu::cmVAL ? Enclosure{{step.token.Val.data2, step.token.Val.data2}}
                        : step.variable == most_axes  ? Enclosure{times}
                                                      : Enclosure{box[step.variable]};
    stack.resize(stack.size() - step.arguments);
    stack.push_back(result);
  }
  return stack.back();
}

}  // namespace thermolb
