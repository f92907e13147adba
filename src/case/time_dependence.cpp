#include "case/time_dependence.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/roots.hpp"
#include "case/pulse_search.hpp"

namespace thermolb {
namespace {

/// A formula at one place.
struct Signal {
  const Formula* formula;
  Vector at;

  double operator()(double time) const { return (*formula)(at, time); }
  Excursion leaves(const Interval& band, const Interval& times) const {
    return widest_excursion(*formula, at, times, band);
  }
};

constexpr double earliest = 1e-6, late = 1e6, very_late = 1e8, latest = 1e10;  // s
constexpr int searched_periods = 2000;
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

Interval widened(const Interval& range, double margin) { return {range.low - margin, range.high + margin}; }

void add_time(std::vector<double>& times, double time) { times.insert(std::ranges::upper_bound(times, time), time); }

/// Widens the range by the pulses between the times, which gain those of their peaks. Returns the widest one's size.
double add_pulses(const Signal& signal, std::vector<double>& times, Interval& range) {
  double widest = 0;
  const double end = times.back();
  for (const auto& span : {Interval{0, std::min(end, very_late)}, Interval{std::min(end, very_late), end}}) {
    for (int side = 0; side < 3 && span.span() > 0; ++side) {
      const auto peak = signal.leaves(widened(range, 1e-3 * range.span()), span).time;
      if (!peak) break;
      add_time(times, *peak);
      range.include(signal(*peak));
      widest = std::max(widest, std::abs(signal(*peak) - signal(0)));
    }
  }
  return widest;
}

/// The formula where it swings most, and its range everywhere.
std::pair<Signal, Interval> widest_swing(const Formula& formula, const Vector& from, const Vector& to,
                                         std::vector<double>& times) {
  std::vector<double> fewer{times.back()};
  for (std::size_t i = 0; i < times.size(); i += 16) fewer.push_back(times[i]);
  auto range = formula.survey(from, to).first;
  Signal widest{&formula, from};
  double swing = -1;
  const auto at_each_place = [&](const std::function<double(const Signal&)>& swing_at) {
    formula.sample(from, to, few_gaps, [&](const Vector& position, double /*weight*/) {
      const Signal here{&formula, position};
      if (const double own = swing_at(here); own > swing) std::tie(widest, swing) = std::pair(here, own);
    });
  };
  at_each_place([&](const Signal& here) {
    const auto own = range_of(here, fewer);
    range.include(own);
    return own.span();
  });
  range.include(range_of(widest, times));
  at_each_place([&](const Signal& here) { return add_pulses(here, times, range); });
  return {widest, range};
}

/// Samples fall just short of a sine's peaks.
Interval rounded(const Interval& range) {
  if (range.span() == 0) return range;
  const double per_digit = std::pow(10, 4 - std::floor(std::log10(range.span())));
  return {std::round(range.low * per_digit) / per_digit, std::round(range.high * per_digit) / per_digit};
}

/// When the signal rises through the level within a short time, also at the edge of a pulse that lies wholly in it.
std::optional<double> rise_within(const Signal& signal, double level, Interval times) {
  const bool starts_below = signal(times.low) < level;
  if (starts_below == (signal(times.high) < level)) {
    const auto peak = signal.leaves(starts_below ? Interval{-HUGE_VAL, level} : Interval{level, HUGE_VAL}, times).time;
    if (!peak) return std::nullopt;
    (starts_below ? times.high : times.low) = *peak;
  } else if (!starts_below) {
    return std::nullopt;
  }
  return bisect([&](double time) { return signal(time) - level; }, times.low, times.high);
}

/// A slow change shows in the mean over one period, at some later time.
bool keeps_its_mean(const Signal& signal, const Interval& swing, double period) {
  constexpr int phases = 64;
  const auto formula = signal.formula->swinging_by(swing.span(), signal.at, signal.at);
  const auto mean_from = [&](double start) {
    double sum = 0;
    for (int i = 0; i < phases; ++i)
      sum += formula.mean_over(signal.at, {start + i * period / phases, start + (i + 1) * period / phases});
    return sum / phases;
  };
  const double first = mean_from(late);
  const double allowed = 0.01 * std::min(first - swing.low, swing.high - first);
  for (double delay = period; delay < std::min(very_late, 1e8 * period); delay *= 1.17) {
    if (std::abs(mean_from(late + delay) - first) > allowed) return false;
  }
  return true;
}

/// The shortest time between upward crossings of the middle after which all repeats; 0 if there is none.
double period_of(const Signal& signal, const Interval& swing) {
  const double middle = std::lerp(swing.low, swing.high, 0.487);
  const auto time_of = [](int sample) { return late + earliest * std::pow(1.002, sample); };
  std::vector<double> crossings;
  for (int i = 0; crossings.size() < 17 && time_of(i) < latest; ++i) {
    if (const auto rise = rise_within(signal, middle, {time_of(i), time_of(i + 1)})) crossings.push_back(*rise);
  }
  for (std::size_t i = 1; i < crossings.size(); ++i) {
    const double period = crossings[i] - crossings[0];
    bool repeats = true;
    for (int trial = 0; trial < 256; ++trial) {
      const double time = late + 0.1618034 * trial * period;
      repeats = repeats && std::abs(signal(time + period) - signal(time)) < 1e-3 * swing.span();
    }
    for (std::size_t j = i; j < crossings.size(); ++j)
      repeats = repeats && std::abs(crossings[j] - crossings[j - i] - period) < 1e-3 * period;
    if (!repeats || !keeps_its_mean(signal, swing, period)) continue;
    // Times so late have lost digits, which many periods bring back.
    constexpr int many = 1000;
    const auto last =
        rise_within(signal, middle, {crossings[0] + (many - 0.002) * period, crossings[0] + (many + 0.002) * period});
    return last ? (*last - crossings[0]) / many : period;
  }
  return 0;
}

/// The first of the times after the last that fails the test.
double holds_from(std::span<const double> times, const std::function<bool(double)>& test) {
  const auto failure = std::find_if_not(times.rbegin(), times.rend(), test);
  return failure == times.rend() ? 0 : failure == times.rbegin() ? times.back() : *failure.base();
}

/// Of a formula that ends constant. Each pulse that the samples missed moves that time on.
TimeDependence settling(const Formula& formula, const Vector& from, const Vector& to, std::vector<double> times,
                        double margin) {
  TimeDependence course{.varies = true};
  formula.sample(from, to, few_gaps, [&](const Vector& position, double /*weight*/) {
    const Signal signal{&formula, position};
    const double last_value = signal(times.back());
    const auto band = widened({last_value, last_value}, margin);
    const auto is_settled = [&](double time) { return std::abs(signal(time) - last_value) <= margin; };
    Excursion pulse = signal.leaves(band, {course.from, times.back()});
    for (; pulse.time && course.from < times.back(); pulse = signal.leaves(band, {course.from, times.back()})) {
      add_time(times, *pulse.time);
      const auto later = std::span(std::ranges::lower_bound(times, *pulse.time), times.end());
      course.from = std::max(holds_from(later, is_settled), *std::ranges::upper_bound(later, *pulse.time));
    }
    course.may_change_later = course.may_change_later || !pulse.is_sure;
  });
  return course;
}

/// Until when, within its first periods, the signal leaves the course that it takes in the end.
double last_departure(const Signal& signal, double period, double margin) {
  constexpr int periods = searched_periods, phases = 32;
  const double span = period / phases;
  const auto bounds = [&](const Interval& times) { return signal.formula->enclosure(signal.at, times).range; };
  double end = 0;
  for (int phase = 0; phase < phases; ++phase) {
    const double settled = 2 * periods * period + phase * span;
    const auto usual = widened(bounds({settled - span / 8, settled + 9 * span / 8}), margin);
    for (int i = periods - 1; i >= 0 && i * period + phase * span >= end; --i) {
      const double start = i * period + phase * span;
      if (signal.leaves(usual, {start, start + span}).time) end = start + span;
    }
  }
  return end;
}

double mean_over_period(const Formula& formula, const Vector& from, const Vector& to, double start, double period,
                        double swing) {
  constexpr int phases = 256;
  const auto scaled = formula.swinging_by(swing, from, to);
  double mean = 0;
  formula.sample(from, to, few_gaps, [&](const Vector& position, double weight) {
    for (int i = 0; i < phases; ++i)
      mean += weight / phases *
              scaled.mean_over(position, {start + i * period / phases, start + (i + 1) * period / phases});
  });
  return std::abs(mean) < 1e-5 * swing ? 0 : mean;
}

SignalRange range_over_period(const Formula& formula, const Vector& from, const Vector& to) {
  const double period = formula.period();
  auto times = sample_times(formula.knots(), std::nextafter(period, 0));
  const auto range = widest_swing(formula, from, to, times).second;
  return {
      rounded(range), mean_over_period(formula, from, to, 0, period, range.span()), {.varies = true, .period = period}};
}

std::optional<SignalRange> bounded_range(const Formula& formula, const Vector& from, const Vector& to) {
  auto times = sample_times(formula.knots(), latest);
  const auto until = [&](double time) { return std::span(times.begin(), std::ranges::upper_bound(times, time)); };
  const auto found = widest_swing(formula, from, to, times);
  const auto& signal = found.first;
  const double swing = range_of(signal, times).span();
  if (formula.knots().empty() && swing > 1.05 * range_of(signal, until(very_late)).span()) return std::nullopt;
  SignalRange course{rounded(found.second), formula.survey(from, to, times.back()).second, {.varies = true}};

  auto last_swing = range_of(signal, std::span(times).subspan(until(very_late).size()));
  if (const auto pulse = signal.leaves(widened(last_swing, 1e-3 * swing), {very_late, latest}).time)
    last_swing.include(signal(*pulse));
  if (!formula.knots().empty() || last_swing.span() <= 1e-9 * swing) {
    course.time_dependence = settling(formula, from, to, times, 1e-7 * swing);
    return course;
  }

  const double period = course.time_dependence.period = period_of(signal, last_swing);
  course.time_dependence.is_regular = period > 0;
  course.mean = (course.range.low + course.range.high) / 2;
  if (period == 0) return course;
  const auto repeats = [&](double time) { return std::abs(signal(time + period) - signal(time)) < 1e-4 * swing; };
  const double departs_until = last_departure(signal, period, 0.01 * swing);
  const double from_samples = holds_from(until(late), repeats);
  course.time_dependence.from = std::max(from_samples, departs_until);
  // Pulses that go on so long are taken to come back for ever.
  if (departs_until > std::max(from_samples + 2 * period, searched_periods * period / 2))
    course.time_dependence = {.varies = true, .is_regular = false};
  course.mean = mean_over_period(formula, from, to, late, period, swing);
  return course;
}

}  // namespace

TimeDependence TimeDependence::with(const TimeDependence& other) const {
  TimeDependence both{varies || other.varies, is_regular && other.is_regular, std::max(from, other.from),
                      std::max(period, other.period), may_change_later || other.may_change_later};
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
  if (formula.period() > 0) return range_over_period(formula, from, to);
  try {
    return bounded_range(formula, from, to);
  } catch (const BadInput&) {
    return std::nullopt;
  }
}

SignalRange signal_range_until(const Formula& formula, const Vector& from, const Vector& to, double end) {
  auto times = sample_times({}, end);
  return {rounded(widest_swing(formula, from, to, times).second),
          formula.survey(from, to, end).second,
          {.varies = true, .is_regular = false}};
}

}  // namespace thermolb
