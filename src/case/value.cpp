#include "case/value.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "case/units.hpp"

namespace thermolb {
namespace {

using Kind = Value::Kind;

std::string quoted_for_toml(const std::string& text) {
  std::string out = "\"";
  for (const char c : text) {
    const bool special = c == '"' || c == '\\' || c == '\x7f' || (c >= 0 && c < ' ');
    out += special ? fmt::format("\\u{:04X}", static_cast<int>(c)) : std::string(1, c);
  }
  return out + '"';
}

Value checked_number(const Value& value, const Key& key, const std::string& subject) {
  const auto typed = value.kind == Kind::number ? TypedNumber{value.number, ""} : read_typed_number(value.text);
  if (!typed) {
    const bool comma = value.text.find(',') != std::string::npos;
    refuse("{} must be a number{}, not {}.{}", subject,
           !key.choices.empty() ? " (or the whole key \"" + key.choices.front() + "\")"
           : key.unit.empty()   ? ""
                                : " (" + key.unit + ")",
           value.literal(),
           comma ? " If that is a decimal comma, write a point; write thousands without a separator." : "");
  }
  const auto number = converted(*typed, key.unit, key.path == key::perturbation);
  if (!number) {
    refuse("{} cannot be in '{}'. {}", subject, typed->unit,
           key.unit.empty() ? "It has no unit: write the number alone." : "It takes " + units_like(key.unit) + ".");
  }
  if (!std::isfinite(*number)) refuse("{} must be a finite number, not {}.", subject, *number);
  if (key.type == Type::integer && *number != std::floor(*number))
    refuse("{} must be a whole number, not {}.", subject, *number);
  if (*number < key.range.low && key.range.low == 1e-30) refuse("{} must be positive, not {}.", subject, *number);
  if (*number < key.range.low) refuse("{} must be at least {}, not {}.", subject, key.range.low, *number);
  if (*number > key.range.high) refuse("{} must be at most {}, not {}.", subject, key.range.high, *number);
  const bool has_unit = !typed->unit.empty();
  return {.kind = Kind::number,
          .number = *number,
          .has_unit = has_unit,
          .in_seconds = has_unit && key.unit == "t*",
          .unit = typed->unit};
}

/// "10^2 K" is no formula. 10^2 is one for the keys whose checkpoints hold it as text.
bool is_formula(const std::string& text, const Key& key) {
  const auto typed = read_typed_number(text);
  if (!typed) return !to_number(text);
  const bool keeps_powers =
      key.path.starts_with("initial.") || (key.path.starts_with("walls.") && key.arity == Arity::one);
  return typed->unit.empty() ? keeps_powers && text.find('^') != std::string::npos : !is_known_unit(typed->unit);
}

Value checked_choice(const Value& value, const Key& key, const std::string& subject) {
  auto word = lower_case(trimmed(value.text));
  if (value.kind == Kind::text && std::count(key.choices.begin(), key.choices.end(), word) > 0)
    return {Kind::text, 0, word};
  const auto near = closest(word, key.choices);
  refuse("{} cannot be {}. {}Choose from {}.", subject, value.literal(),
         near.empty() || word.size() < 3 || word.ends_with(near) ? "" : "Did you mean \"" + near + "\"? ",
         joined(key.choices));
}

Value checked_one(const Value& value, const Key& key, const std::string& subject) {
  const auto word = lower_case(value.text);
  switch (key.type) {
    case Type::choice:
      return checked_choice(value, key, subject);
    case Type::boolean:
      if (value.kind == Kind::boolean) return value;
      if (word == "true" || word == "false") return {Kind::boolean, word == "true" ? 1.0 : 0.0};
      refuse("{} must be true or false, not {}.", subject, value.literal());
    case Type::text:
      if (value.kind != Kind::text) refuse("{} must be text in quotes, not {}.", subject, value.literal());
      if (value.text.find('\0') != std::string::npos) refuse("{} holds a NUL character. Remove it.", subject);
      return value;
    case Type::formula:
      if (value.kind == Kind::text && is_formula(value.text, key)) return value;
      [[fallthrough]];
    default:
      return checked_number(value, key, subject);
  }
}

Value checked_vector(Value value, const Key& key, const std::string& subject) {
  if (value.items.size() != 2 && value.items.size() != 3) {
    refuse("{} must be [x, y] or [x, y, z], not {}.{}", subject, value.literal(),
           value.items.size() > 3 ? " Decimals take a point, not a comma." : "");
  }
  for (auto& part : value.items) part = checked_one(part, key, subject);
  value.has_unit = std::ranges::any_of(value.items, &Value::has_unit);
  return value;
}

}  // namespace

std::string Value::literal() const {
  if (kind == Kind::number) return in_seconds ? fmt::format("\"{} s\"", number) : fmt::format("{}", number);
  if (kind == Kind::boolean) return number != 0 ? "true" : "false";
  if (kind == Kind::text) return quoted_for_toml(text);
  if (kind == Kind::other) return "a date or a table";
  std::vector<std::string> parts(items.size());
  std::transform(items.begin(), items.end(), parts.begin(), [](const Value& item) { return item.literal(); });
  return "[" + joined(parts) + "]";
}

bool Value::names_table() const {
  const auto name = lower_case(text);
  return name.ends_with(".csv") || name.ends_with(".tsv") || name.ends_with(".txt");
}

Value checked(const Value& value, const Key& key, const std::string& subject) {
  const bool is_list = value.kind == Kind::list;
  if (const auto word = lower_case(trimmed(value.text));
      key.type != Type::choice && std::ranges::count(key.choices, word) > 0)
    return {Kind::text, 0, word};
  if (key.arity == Arity::one || (key.arity == Arity::one_or_vector && !is_list))
    return checked_one(value, key, subject);
  if (key.arity == Arity::vector || key.arity == Arity::one_or_vector) return checked_vector(value, key, subject);

  Value list = is_list ? value : Value{Kind::list, 0, "", {value}};
  if (list.items.size() > longest_list)
    refuse("{} has {} entries; the limit is {}.", subject, list.items.size(), longest_list);
  for (auto& item : list.items) {
    item = key.arity == Arity::vectors ? checked_vector(item, key, subject + ", in each entry,")
                                       : checked_one(item, key, subject);
  }
  list.has_unit = std::ranges::any_of(list.items, &Value::has_unit);
  return list;
}

}  // namespace thermolb
