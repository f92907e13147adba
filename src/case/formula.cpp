#include "case/formula.hpp"

#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <regex>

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

struct Parsed {
  mu::Parser parser;
  Vector position{};
  double time = 0;
  std::optional<FormulaBounds> bounds;
};

/// The factors of a product, each after its * or /. Empty if the outermost operation is another.
std::vector<std::string> factors_in(const std::string& text) {
  std::vector<std::string> factors{"*"};
  int depth = 0;
  for (const char c : text) {
    depth += c == '(' ? 1 : c == ')' ? -1 : 0;
    if (depth == 0 && (c == '*' || c == '/')) factors.emplace_back();
    const auto before = trimmed(factors.back());
    const bool follows_exponent = before.size() > 2 &&
                                  std::string_view("eE").find(before.back()) != std::string::npos &&
                                  std::string_view("0123456789.").find(before[before.size() - 2]) != std::string::npos;
    const bool is_sign = (c == '+' || c == '-') && (before.size() == 1 || follows_exponent);
    if (depth == 0 && !is_sign && std::string_view("+-?<>=&|").find(c) != std::string::npos) return {};
    factors.back() += c;
  }
  return factors.size() > 1 ? factors : std::vector<std::string>{};
}

std::vector<Formula> shape_and_pulse(const std::string& text, const Vector& extent, const std::string& subject) {
  const auto parsed = [&](const std::string& part) {
    return Formula({Value::Kind::text, 0, part}, extent, subject, true);
  };
  std::string shape = "1";
  std::string pulse = "1";
  for (const auto& factor : factors_in(text)) {
    const auto formula = parsed(factor.substr(1));
    if (formula.varies_in_time() && formula.varies_in_space()) return {};
    (formula.varies_in_time() ? pulse : shape) += factor;
  }
  if (pulse == "1") return {};
  return {parsed(shape), parsed(pulse)};
}

}  // namespace

Formula::Formula(const Value& value, const Vector& extent, const std::string& subject, bool takes_time)
    : constant_(value.number) {
  if (value.kind != Value::Kind::text) return;
  if (value.text.size() > longest_formula)
    refuse("{}: a formula may be at most {} characters long. Shorten it.", subject, longest_formula);
  refuse_false_comparisons(value, subject);
  const auto parsed = std::make_shared<Parsed>();
  const int axes = extent[2] > 0 ? 3 : 2;
  auto& parser = parsed->parser;
  Body body;
  try {
    for (int axis = 0; axis < axes; ++axis) {
      parser.DefineVar(axis_names[axis], &parsed->position[axis]);
      parser.DefineConst(length_names[axis], extent[axis]);
    }
    if (takes_time) parser.DefineVar("t", &parsed->time);
    parser.DefineConst("pi", std::numbers::pi);
    parser.EnableOptimizer(false);
    parser.SetExpr(value.text);
    parser.Eval();
    parsed->bounds.emplace(parser, parsed->position, parsed->time);
    // The optimiser cuts constants to integers before && and ||, so that 0.5 && 1 would be 0.
    parser.EnableOptimizer(value.text.find_first_of("&|") == std::string::npos);
    parser.Eval();
  } catch (const mu::Parser::exception_type& error) {
    refuse(
        "{}: cannot read the formula {}: {} It may use {}{} and pi, and no units.{}", subject, value.literal(),
        error.GetMsg(), axes == 2 ? "x, y, width, height" : "x, y, z, width, height, depth", takes_time ? ", t" : "",
        takes_time && std::regex_search(value.text, std::regex("%|mod|floor")) ? " To repeat it, set run.period." : "");
  }
  if (parser.GetNumResults() != 1)
    refuse("{}: the formula {} has a stray comma. If it is a decimal comma, write a point.", subject, value.literal());

  const auto used = parser.GetUsedVar();
  body.reads = per_axis([&](int axis) { return used.contains(axis_names[axis]); });
  body.reads_time = used.contains("t");
  body.evaluate = [parsed, subject, axes, reads_time = body.reads_time](const Vector& position, double time) {
    parsed->position = position;
    parsed->time = time;
    const double result = parsed->parser.Eval();
    if (std::isfinite(result)) return result;
    refuse("{}: the formula gives {} at {}{}. It must be finite everywhere.", subject, result,
           describe_position(position, axes), reads_time ? fmt::format(", t = {:g} s", time) : "");
  };
  if (body.reads_time) {
    body.enclose = [parsed](const Vector& position, const Interval& times) {
      return parsed->bounds->within(per_axis([&](int axis) {
                                      return Interval{position[axis], position[axis]};
                                    }),
                                    times);
    };
    if (used.size() > 1) body.factors = shape_and_pulse(value.text, extent, subject);
  }
  body_ = std::make_shared<Body>(std::move(body));
}

Formula Formula::of_position(std::function<double(const Vector&)> function) {
  return Formula(Body{[function = std::move(function)](const Vector& at, double /*time*/) { return function(at); },
                      {true, true, true}});
}

Formula Formula::through(std::vector<double> times, std::vector<double> values) {
  const auto row_after = [times](double time) -> std::size_t {
    return std::ranges::upper_bound(times, time) - times.begin();
  };
  const auto evaluate = [times, values, row_after](const Vector& /*at*/, double time) {
    const auto after = row_after(time);
    if (after == 0 || after == times.size()) return after == 0 ? values.front() : values.back();
    return std::lerp(values[after - 1], values[after], (time - times[after - 1]) / (times[after] - times[after - 1]));
  };
  const auto enclose = [times, values = std::move(values), row_after, evaluate](const Vector& at,
                                                                                const Interval& span) {
    Enclosure found{Interval::empty()};
    for (const double end : {span.low, span.high}) found.range.include(evaluate(at, end));
    for (auto row = row_after(span.low); row < times.size() && times[row] <= span.high; ++row) {
      found.range.include(values[row]);
      found.may_jump = found.may_jump || (row > 0 && times[row] == times[row - 1]);
    }
    return found;
  };
  return Formula(Body{.evaluate = evaluate, .reads_time = true, .knots = std::move(times), .enclose = enclose});
}

Formula Formula::product(const Formula& shape, const Formula& pulse) {
  return Formula(Body{.evaluate = [shape, pulse](const Vector& at, double time) { return shape(at) * pulse(at, time); },
                      .reads = per_axis([&](int axis) { return shape.reads(axis); }),
                      .reads_time = pulse.varies_in_time(),
                      .factors = {shape, pulse},
                      .enclose =
                          [shape, pulse](const Vector& at, const Interval& times) {
                            const auto [range, may_jump] = pulse.enclosure(at, times);
                            const double factor = shape(at);
                            if (factor == 0) return Enclosure{};
                            const auto [low, high] = std::minmax({factor * range.low, factor * range.high});
                            return Enclosure{{low, high}, may_jump};
                          },
                      .period = pulse.period()});
}

Formula Formula::repeated(double period) const {
  if (!varies_in_time()) return *this;
  auto body = *body_;
  body.period = period;
  if (!body.factors.empty()) body.factors[1] = body.factors[1].repeated(period);
  body.evaluate = [once = *this, period](const Vector& at, double time) { return once(at, std::fmod(time, period)); };
  body.enclose = [once = *this, period](const Vector& at, const Interval& times) {
    const double start = times.span() < period ? std::fmod(times.low, period) : 0;
    const double end = start + std::min(times.span(), period);
    auto found = once.enclosure(at, {start, std::min(end, period)});
    if (end < period) return found;
    found.range.include(once.enclosure(at, {0, end - period}).range);
    return Enclosure{found.range, true};
  };
  return Formula(std::move(body));
}

Formula Formula::swinging_by(double swing, const Vector& from, const Vector& to) const {
  if (!varies_in_time() || swing == 0) return *this;
  auto body = *body_;
  body.swing = swing;
  if (!body.factors.empty()) {
    const auto shape = body.factors[0].survey(from, to).first;
    body.factors[1] =
        body.factors[1].swinging_by(swing / std::max(std::abs(shape.low), std::abs(shape.high)), from, to);
  }
  return Formula(std::move(body));
}

double Formula::operator()(const Vector& position, double time) const {
  return is_constant() ? constant_ : body_->evaluate(position, time);
}

Enclosure Formula::enclosure(const Vector& position, const Interval& times) const {
  if (varies_in_time()) return body_->enclose(position, times);
  const double value = (*this)(position);
  return {{value, value}};
}

bool Formula::is_smooth(const Vector& position, const Interval& times) const {
  constexpr double share = 0.02;  // a sine changes less in a step
  if (!varies_in_time()) return true;
  if (const auto parts = factors(); !parts.empty()) return parts[1].is_smooth(position, times);
  const auto [range, may_jump] = enclosure(position, times);
  return !may_jump && !(range.span() > share * body_->swing);
}

double Formula::mean_over(const Vector& position, const Interval& times) const {
  if (!varies_in_time()) return (*this)(position);
  if (const auto parts = factors(); !parts.empty()) return parts[0](position) * parts[1].mean_over(position, times);
  constexpr int deepest = 30;
  int cuts_left = 2000;
  return mean_over(position, times, deepest, cuts_left);
}

double Formula::mean_over(const Vector& position, const Interval& times, int depth, int& cuts_left) const {
  const double middle = (times.low + times.high) / 2;
  if (depth == 0 || cuts_left <= 0 || is_smooth(position, times)) return (*this)(position, middle);
  --cuts_left;
  const double early = mean_over(position, {times.low, middle}, depth - 1, cuts_left);
  return (early + mean_over(position, {middle, times.high}, depth - 1, cuts_left)) / 2;
}

void Formula::sample(const Vector& from, const Vector& to, const PerAxis<int>& gaps_by_axes,
                     const std::function<void(const Vector&, double)>& use) const {
  const auto varies = per_axis([&](int axis) { return from[axis] != to[axis] && reads(axis); });
  const int gaps = gaps_by_axes.at(std::max<int>(1, std::ranges::count(varies, true)) - 1);
  for_each_index(per_axis([&](int axis) { return varies[axis] ? gaps + 1 : 1; }), [&](const Index& point) {
    double weight = 1;
    for (int axis = 0; axis < most_axes; ++axis) {  // the trapezoidal rule
      if (varies[axis]) weight /= point[axis] % gaps == 0 ? 2 * gaps : gaps;
    }
    use(per_axis([&](int axis) { return std::lerp(from[axis], to[axis], 1.0 * point[axis] / gaps); }), weight);
  });
}

std::pair<Interval, double> Formula::survey(const Vector& from, const Vector& to, double time) const {
  auto range = Interval::empty();
  double mean = 0;
  sample(from, to, {1024, 256, 64}, [&](const Vector& position, double weight) {
    const double value = (*this)(position, time);
    range.include(value);
    mean += weight * value;
  });
  return {range, mean};
}

}  // namespace thermolb
