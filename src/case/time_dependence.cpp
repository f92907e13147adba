#include "case/time_dependence.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/roots.hpp"

namespace thermolb {
namespace {

using Signal = std::function<double(double)>;

constexpr double earliest = 1e-6, late = 1e6, very_late = 1e8, latest = 1e10;  // s
constexpr PerAxis<int> few_gaps{32, 16, 8};

/// From 0 to the end, evenly spaced in the logarithm.
std::vector<double> sample_times(std::span<const double> knots, double end) {
  std::vector<double> times{0, end};
  for (int i = 0; earliest * std::pow(1.004, i) < end; ++i) times.push_back(earliest * std::pow(1.004, i));
  std::ranges::copy_if(knots, std::back_inserter(times), [](double knot) { return knot > 0; });
  std::ranges::sort(times);
  return times;
}

Interval range_of(const Signal& signal, std::span<const double> times) {
  auto range = Interval::empty();
  for (const double time : times) range.include(signal(time));
  return range;
}

/// The formula where it swings most, and its range everywhere.
std::pair<Signal, Interval> widest_swing(const Formula& formula, const Vector& from, const Vector& to,
                                         std::span<const double> times) {
  std::vector<double> fewer{times.back()};
  for (std::size_t i = 0; i < times.size(); i += 16) fewer.push_back(times[i]);
  auto range = formula.survey(from, to).first;
  Signal widest;
  double swing = -1;
  formula.sample(from, to, few_gaps, [&](const Vector& position, double /*weight*/) {
    const Signal here = [&formula, position](double time) { return formula(position, time); };
    const auto own = range_of(here, fewer);
    range.include(own);
    if (own.span() > swing) std::tie(widest, swing) = std::pair(here, own.span());
  });
  range.include(range_of(widest, times));
  return {widest, range};
}

/// Samples fall just short of a sine's peaks.
Interval rounded(const Interval& range) {
  if (range.span() == 0) return range;
  const double per_digit = std::pow(10, 4 - std::floor(std::log10(range.span())));
  return {std::round(range.low * per_digit) / per_digit, std::round(range.high * per_digit) / per_digit};
}

/// The shortest time between upward crossings of the middle after which all repeats; 0 if there is none.
double period_of(const Signal& signal, const Interval& swing) {
  const auto above_middle = [&](double time) { return signal(time) - std::lerp(swing.low, swing.high, 0.487); };
  const auto time_of = [](int sample) { return late + earliest * std::pow(1.002, sample); };
  std::vector<double> crossings;
  for (int i = 0; crossings.size() < 17 && time_of(i) < latest; ++i) {
    if (above_middle(time_of(i)) < 0 && above_middle(time_of(i + 1)) >= 0)
      crossings.push_back(bisect(above_middle, time_of(i), time_of(i + 1)));
  }
  for (std::size_t i = 1; i < crossings.size(); ++i) {
    const double period = crossings[i] - crossings[0];
    bool repeats = true;
    for (int trial = 0; trial < 256; ++trial) {
      const double time = late + 0.1618034 * trial * period;
      repeats = repeats && std::abs(signal(time + period) - signal(time)) < 1e-3 * swing.span();
    }
    if (!repeats) continue;
    // Times so late have lost digits, which many periods bring back.
    constexpr int many = 1000;
    const double before = crossings[0] + (many - 0.002) * period;
    const double after = crossings[0] + (many + 0.002) * period;
    const bool is_found = above_middle(before) < 0 && above_middle(after) >= 0;
    return is_found ? (bisect(above_middle, before, after) - crossings[0]) / many : period;
  }
  return 0;
}

/// The first of the times after the last that fails the test.
double holds_from(std::span<const double> times, const std::function<bool(double)>& test) {
  const auto failure = std::find_if_not(times.rbegin(), times.rend(), test);
  return failure == times.rend() ? 0 : failure == times.rbegin() ? times.back() : *failure.base();
}

std::optional<SignalRange> bounded_range(const Formula& formula, const Vector& from, const Vector& to) {
  const auto times = sample_times(formula.knots(), latest);
  const auto until = [&](double time) { return std::span(times.begin(), std::ranges::upper_bound(times, time)); };
  const auto found = widest_swing(formula, from, to, times);
  const auto& signal = found.first;
  const double swing = range_of(signal, times).span();
  if (formula.knots().empty() && swing > 1.05 * range_of(signal, until(very_late)).span()) return std::nullopt;
  SignalRange course{rounded(found.second), formula.survey(from, to, times.back()).second, {.varies = true}};

  const double last_value = signal(times.back());
  const auto last_swing = range_of(signal, std::span(times).subspan(until(very_late).size()));
  if (!formula.knots().empty() || last_swing.span() < 1e-9 * swing) {
    course.time_dependence.from =
        holds_from(times, [&](double time) { return std::abs(signal(time) - last_value) <= 1e-7 * swing; });
    return course;
  }

  const double period = course.time_dependence.period = period_of(signal, last_swing);
  course.time_dependence.is_regular = period > 0;
  course.mean = (course.range.low + course.range.high) / 2;
  if (period == 0) return course;
  course.time_dependence.from = holds_from(
      until(late), [&](double time) { return std::abs(signal(time + period) - signal(time)) < 1e-4 * swing; });
  constexpr int phases = 64;
  course.mean = 0;
  formula.sample(from, to, few_gaps, [&](const Vector& position, double weight) {
    for (int i = 0; i < phases; ++i)
      course.mean += weight / phases * formula(position, late + (i + 0.37) * period / phases);
  });
  if (std::abs(course.mean) < 1e-5 * swing) course.mean = 0;
  return course;
}

}  // namespace

TimeDependence TimeDependence::with(const TimeDependence& other) const {
  TimeDependence both{varies || other.varies, is_regular && other.is_regular, std::max(from, other.from),
                      std::max(period, other.period)};
  const double shorter = std::min(period, other.period);
  if (shorter == 0) return both;
  for (int multiple = 1; multiple <= 16; ++multiple) {
    if (std::abs(std::remainder(multiple * both.period / shorter, 1)) > 1e-4) continue;
    both.period *= multiple;
    return both;
  }
  both.is_regular = false;
  return both;
}

std::optional<SignalRange> signal_range(const Formula& formula, const Vector& from, const Vector& to) {
  const auto [range, mean] = formula.survey(from, to);
  if (!formula.varies_in_time()) return SignalRange{range, mean};
  try {
    return bounded_range(formula, from, to);
  } catch (const BadInput&) {
    return std::nullopt;
  }
}

SignalRange signal_range_until(const Formula& formula, const Vector& from, const Vector& to, double end) {
  return {rounded(widest_swing(formula, from, to, sample_times({}, end)).second),
          formula.survey(from, to, end).second,
          {.varies = true, .is_regular = false}};
}

}  // namespace thermolb
