#include "case/conditions.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace thermolb {

std::optional<Condition> ConditionReader::read(const std::string& key, const Vector& from, const Vector& to) {
  if (!settings_.has(key)) return std::nullopt;
  return read(key, settings_.value(key), from, to);
}

Condition ConditionReader::read(const std::string& key, const Value& value, const Vector& from, const Vector& to) {
  const auto subject = settings_.origin(key) + ": " + key;
  auto formula = value.names_table() ? read_table(key, value) : Formula(value, domain_.extent, subject, true);
  if (const auto period = settings_.given(key::period)) formula = formula.repeated(*period);
  auto course = signal_range(formula, from, to);
  if (!course) {
    if (!settings_.has(key::end_time) || !settings_.value(key::end_time).in_seconds) {
      refuse(
          "{} has no bound in time, so the run cannot be planned. Give {} in seconds, as in \"60 s\", or bound the "
          "formula with min or max.",
          subject, key::end_time);
    }
    course = signal_range_until(formula, from, to, settings_.number(key::end_time));
    identity_[key::end_time] = settings_.value(key::end_time).literal();
  }
  if (course->time_dependence.varies && first_varying_key_.empty()) first_varying_key_ = key;
  time_dependence_ = time_dependence_.with(course->time_dependence);
  return {formula.swinging_by(course->range.span(), from, to), course->range, course->mean};
}

Formula ConditionReader::read_table(const std::string& key, const Value& name) {
  const NumberTable table(settings_.file_path(key, name), settings_.origin(key), tables_, settings_.defaults());
  if (table.columns() != 2)
    refuse("{}: this table has {} column{}. Give it two: the time and the value.", table.name(), table.columns(),
           table.columns() == 1 ? "" : "s");
  const auto names_time = [&](std::size_t column) {
    return !table.headings().empty() && lower_case(trimmed(table.headings()[column])).starts_with("time");
  };
  const std::size_t of_time = names_time(1) && !names_time(0) ? 1 : 0;
  const auto times = table.column(of_time, {"time", "s"}).values;
  if (const auto back = std::ranges::is_sorted_until(times); back != times.end())
    refuse("{}: the time goes back here. Sort the rows by it.", table.origin(back - times.begin()));
  if (const auto period = settings_.given(key::period); period && times.back() > *period * (1 + 1e-9))
    refuse("{}: this row is at {:g} s, past {} = {:g} s. Cut the table to one period.", table.origin(times.size() - 1),
           times.back(), key::period, *period);
  if (times.front() > 1e9 && settings_.defaults() == Defaults::present) {
    refuse("{}: the table begins at {:.0f} s, as if by a clock. Count its times from the start of the run.",
           table.origin(0), times.front());
  }
  auto quantity = split(key, '.').back();
  std::ranges::replace(quantity, '_', ' ');
  const auto values = table.column(1 - of_time, {quantity, find_key(key)->unit});
  if (values.is_per_depth && domain_.axes == 3)
    refuse("{}: the {} is for each metre of depth, but this case has three dimensions. Give the total.", table.name(),
           quantity);

  // A table counts by its contents, wherever it lies.
  auto& literal = identity_.try_emplace(key, settings_.value(key).literal()).first->second;
  if (const auto at = literal.find(name.literal()); at != std::string::npos)
    literal.replace(at, name.literal().size(), table.fingerprint());
  return Formula::through(times, values.values);
}

}  // namespace thermolb
