#include "case/toml_reader.hpp"

#include <toml++/toml.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "case/units.hpp"

namespace thermolb {
namespace {

using Kind = Value::Kind;

void check_depth(const toml::node& node, int depth, const std::string& name) {
  if (depth <= deepest_nesting) return;
  refuse("{}:{}: tables and lists may be nested at most {} deep. No key needs more.", name, node.source().begin.line,
         deepest_nesting);
}

Value to_value(const toml::node& node, int depth, const std::string& name) {
  check_depth(node, depth, name);
  if (const auto* integer = node.as_integer()) return {Kind::number, static_cast<double>(integer->get())};
  if (const auto* real = node.as_floating_point()) return {Kind::number, real->get()};
  if (const auto* boolean = node.as_boolean()) return {Kind::boolean, boolean->get() ? 1.0 : 0.0};
  if (const auto* text = node.as_string()) return {Kind::text, 0, text->get()};
  if (!node.is_array()) return {};
  Value list{Kind::list};
  for (const auto& item : *node.as_array()) list.items.push_back(to_value(item, depth + 1, name));
  return list;
}

void flatten(const toml::node& node, const std::string& path, int depth, const std::string& name,
             std::vector<Assignment>& out) {
  check_depth(node, depth, name);
  const std::string prefix = path.empty() ? "" : path + ".";
  if (const auto* table = node.as_table()) {
    for (const auto& [key, child] : *table) flatten(child, prefix + std::string(key.str()), depth + 1, name, out);
  } else if (node.is_array_of_tables()) {
    int index = 0;
    for (const auto& child : *node.as_array()) flatten(child, prefix + std::to_string(++index), depth + 1, name, out);
  } else {
    out.push_back({path, to_value(node, depth, name), static_cast<int>(node.source().begin.line)});
  }
}

/// Where the comment or the quoted text that starts here ends.
std::size_t end_of_text(const std::string& text, std::size_t start) {
  if (text[start] == '#') return std::min(text.find('\n', start), text.size());
  const std::string triple(3, text[start]);
  const auto quote = text.compare(start, 3, triple) == 0 ? triple : triple.substr(2);
  auto at = start + quote.size();
  while (at < text.size() && text.compare(at, quote.size(), quote) != 0)
    at += quote[0] == '"' && text[at] == '\\' ? 2 : 1;
  return std::min(text.find_first_not_of(quote[0], at), text.size());
}

bool is_toml_value(const std::string& text) {
  try {
    return !toml::parse("value = " + text).empty();
  } catch (const toml::parse_error&) {
    return false;
  }
}

/// TOML knows neither 1d4, .04 nor 20 C. In quotes they reach the key's own reader.
std::string with_typed_numbers_quoted(const std::string& text) {
  std::string out;
  int depth = 0;  // of brackets within a value
  bool in_value = false;
  for (std::size_t at = 0; at < text.size();) {
    const char c = text[at];
    const bool is_text = c == '#' || c == '"' || c == '\'';
    const auto end =
        is_text ? end_of_text(text, at) : std::clamp(text.find_first_of("#\"'=,[]{}\n", at), at + 1, text.size());
    const auto piece = text.substr(at, end - at);
    const bool is_typed = in_value && text[end] != '=' && read_typed_number(piece) && !is_toml_value(piece);
    out += is_typed ? Value{Kind::text, 0, std::string(trimmed(piece))}.literal() : piece;
    if (in_value && (c == '[' || c == '{')) ++depth;
    if (in_value && (c == ']' || c == '}')) --depth;
    in_value = c == '=' || (in_value && (c != '\n' || depth > 0));
    at = end;
  }
  return out;
}

/// The usual reasons why a line that looks right is not TOML.
std::string advice(const std::string& line) {
  const auto equals = line.find('=');
  const auto code = line.substr(0, line.find('#'));
  const auto value = equals < code.size() ? std::string(trimmed(code.substr(equals + 1))) : "";
  const auto has = [&](const char* part) { return code.find(part) != std::string::npos; };
  auto pointed = value;
  std::erase_if(pointed, [](char c) { return c == ',' || c == '.'; });

  if (has("\u201C") || has("\u201D") || has("\u2018") || has("\u2019")) return " Use straight quotes, not curly ones.";
  if (has("\u00A0")) return " The line holds a no-break space; type an ordinary one.";
  if (has("\u2212") || has("\u2013")) return " Type an ordinary minus sign.";
  if (has(",") && to_number(pointed))
    return " If that is a decimal comma, write a point; write thousands without a separator.";
  if (to_number(split(value, ' ').front())) return " Write one number and its unit, or put a formula in double quotes.";
  if (lower_case(value) == "true" || lower_case(value) == "false") return " Write true and false in lower case.";
  if (!value.empty() && std::isalpha(static_cast<unsigned char>(value[0])) != 0) return " Put text in double quotes.";
  return "";
}

}  // namespace

std::vector<Assignment> read_toml(const std::string& text, const std::string& name) {
  std::vector<Assignment> assignments;
  try {
    flatten(toml::parse(with_typed_numbers_quoted(text)), "", 0, name, assignments);
  } catch (const toml::parse_error& error) {
    const auto lines = split(text, '\n');
    const std::size_t line = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    refuse("{}:{}: this is not valid TOML ({}).{}", name, line, error.description(), advice(lines[line - 1]));
  }
  std::stable_sort(assignments.begin(), assignments.end(),
                   [](const auto& a, const auto& b) { return a.line < b.line; });
  return assignments;
}

std::optional<Value> read_toml_value(const std::string& text) {
  try {
    const auto table = toml::parse(with_typed_numbers_quoted("value = " + text));
    if (table.size() == 1) return to_value(*table.get("value"), 1, "--set");
  } catch (const toml::parse_error&) {
    return std::nullopt;
  }
  return std::nullopt;
}

}  // namespace thermolb
