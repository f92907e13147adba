#include "case/pulse_search.hpp"

#include <queue>
#include <tuple>

namespace thermolb {

Excursion widest_excursion(const Formula& formula, const Vector& at, const Interval& times, const Interval& band) {
  constexpr int most_cuts = 600;
  constexpr double earliest = 1e-9;  // s
  const auto excess = [&](const Interval& range) { return std::max(band.low - range.low, range.high - band.high); };
  // The part that may hold most comes first. Among equals the shortest does, so that one pulse of many is followed
  // down.
  struct Part {
    double excess, shortness, low, high;
    bool operator<(const Part& other) const {
      return std::tie(excess, shortness, low, high) < std::tie(other.excess, other.shortness, other.low, other.high);
    }
  };
  std::priority_queue<Part> parts;
  const auto add = [&](const Interval& part) {
    const double most = excess(formula.enclosure(at, part).range);
    if (most > 0 && part.span() > 1e-14 * part.high) parts.push({most, -part.span(), part.low, part.high});
  };

  add(times);
  Excursion found{std::nullopt, false};
  double widest = 0;
  for (int cut = 0; cut < most_cuts; ++cut) {
    found.is_sure = parts.empty() || parts.top().excess <= 1.0001 * widest;
    if (found.is_sure) break;
    const auto part = parts.top();
    parts.pop();
    const double start = std::max(part.low, earliest);
    const double middle = part.high > 4 * start ? std::sqrt(start * part.high) : (part.low + part.high) / 2;
    if (const double value = formula(at, middle); excess({value, value}) > widest) {
      widest = excess({value, value});
      found.time = middle;
    }
    add({part.low, middle});
    add({middle, part.high});
  }
  return found;
}

}  // namespace thermolb
