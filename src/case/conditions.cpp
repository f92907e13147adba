#include "case/conditions.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "case/number_table.hpp"

namespace thermolb {

std::optional<Condition> ConditionReader::read(const std::string& key, const Vector& from, const Vector& to) {
  if (!settings_.has(key)) return std::nullopt;
  return read(key, settings_.value(key), from, to);
}

Condition ConditionReader::read(const std::string& key, const Value& value, const Vector& from, const Vector& to) {
  const auto subject = settings_.origin(key) + ": " + key;
  const auto formula = value.names_table() ? read_table(key, value) : Formula(value, domain_.extent, subject, true);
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
  return {formula, course->range, course->mean};
}

Formula ConditionReader::read_table(const std::string& key, const Value& name) {
  const NumberTable table(settings_.file_path(key, name), settings_.origin(key));
  if (table.columns() != 2)
    refuse("{}: this table has {} columns. Give it two: the time and the value.", table.name(), table.columns());
  const auto times = table.column(0, "s");
  if (const auto back = std::ranges::is_sorted_until(times); back != times.end())
    refuse("{}: the time goes back here. Sort the rows by it.", table.origin(back - times.begin()));

  // A table counts by its contents, wherever it lies.
  auto& literal = identity_.try_emplace(key, settings_.value(key).literal()).first->second;
  if (const auto at = literal.find(name.literal()); at != std::string::npos)
    literal.replace(at, name.literal().size(), table.fingerprint());
  return Formula::through(times, table.column(1, find_key(key)->unit));
}

}  // namespace thermolb
