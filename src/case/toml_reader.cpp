#include "case/toml_reader.hpp"

#include <toml++/toml.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"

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
  if (to_number(value)) return " A decimal point needs a digit on each side, and a number no leading zero.";
  if (to_number(split(value, ' ').front()))
    return " Write the number alone: units are fixed, and temperatures are in kelvin.";
  if (lower_case(value) == "true" || lower_case(value) == "false") return " Write true and false in lower case.";
  if (!value.empty() && std::isalpha(static_cast<unsigned char>(value[0])) != 0) return " Put text in double quotes.";
  return "";
}

}  // namespace

std::vector<Assignment> read_toml(const std::string& text, const std::string& name) {
  std::vector<Assignment> assignments;
  try {
    flatten(toml::parse(text), "", 0, name, assignments);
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
    const auto table = toml::parse("value = " + text);
    if (table.size() == 1) return to_value(*table.get("value"), 1, "--set");
  } catch (const toml::parse_error&) {
    return std::nullopt;
  }
  return std::nullopt;
}

}  // namespace thermolb
