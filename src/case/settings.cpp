#include "case/settings.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "case/text_file.hpp"
#include "case/toml_reader.hpp"

namespace thermolb {
namespace {

const Key& known_key(const std::string& path, const std::string& origin) {
  if (const Key* key = find_key(path)) return *key;
  refuse("{}: unknown key '{}'. {}", origin, path, advice_on_key(path));
}

std::optional<Value> default_value(const std::string& path) {
  const Key* key = find_key(path);
  return key == nullptr ? std::nullopt : read_toml_value(key->fallback);
}

/// The shell has usually eaten the quotes: [x, y] and ideal-gas are taken as text.
Value from_command_line(const std::string& text, const Key& key) {
  if (auto value = read_toml_value(text); value && (key.type != Type::text || value->kind == Value::Kind::text))
    return *value;
  if (key.arity == Arity::one || !text.starts_with('[') || !text.ends_with(']')) return {Value::Kind::text, 0, text};
  Value list{Value::Kind::list};
  for (const auto& word : split(text.substr(1, text.size() - 2), ','))
    list.items.push_back({Value::Kind::text, 0, word});
  return list;
}

bool names_a_file(const std::string& path, const Value& value) {
  return path == key::initial_from || path == key::fluid_table || path.ends_with(".file") ||
         (value.names_table() && find_key(path)->type == Type::formula);
}

}  // namespace

Settings Settings::load(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  auto settings = parse(read_case_bytes(file), file);
  for (const auto& assignment : overrides) settings.apply(assignment);
  return settings;
}

Settings Settings::parse(const std::string& bytes, const std::filesystem::path& file) {
  Settings settings;
  settings.file_ = file;
  const auto decoded = decode(bytes, file.string());
  for (const auto& [path, value, line] : read_toml(decoded.text, file.string())) {
    const auto origin = fmt::format("{}:{}", file.string(), line);
    if (decoded.guessed_latin1 && !to_utf8(value.literal(), "ASCII")) {
      refuse("{}: the accented letters in '{}' are in an unknown code page. Save the file as UTF-8.", origin, path);
    }
    const auto key = lower_case(path);
    if (const auto spelled = settings.as_spelled(key); spelled != key)
      refuse("{}: {} and {} are two names for the parts of one wall. Call them all patches.", origin, key, spelled);
    if (settings.has(key))
      refuse("{}: {} is given twice, here and at {}. Keep one.", origin, key, settings.origin(key));
    settings.insert(key, value, origin, true);
  }
  return settings;
}

void Settings::apply(const std::string& assignment) {
  if (assignment.size() > longest_line) refuse("--set takes at most {} bytes at a time.", longest_line);
  if (!to_utf8(assignment, "UTF-8")) refuse("--set was given text that is not UTF-8. Check the terminal's encoding.");
  const auto equals = assignment.find('=');
  if (equals == std::string::npos) refuse("--set {}: write KEY=VALUE, as in --set flow.rayleigh=1e5.", assignment);
  const auto path = as_spelled(lower_case(trimmed(assignment.substr(0, equals))));
  const std::string text(trimmed(assignment.substr(equals + 1)));
  const auto origin = "--set " + (assignment.size() > 60 ? path : assignment);
  if (find_key(path) == nullptr && is_table(path) && (text.empty() || text == "[]")) return remove_table(path);
  const Key& key = known_key(path, origin);
  if (text.empty()) {
    entries_.erase(path);
  } else {
    const auto before = has(path) ? std::optional(value(path)) : std::nullopt;
    insert(path, from_command_line(text, key), origin, false);
    if (path == key::cells && before && before->kind != Value::Kind::text) replaced_cells_ = before;
  }
}

void Settings::remove_table(const std::string& table) {
  erase_table(table);
  const auto number = to_number(split(table, '.').back());
  if (!number || *number >= longest_list) return;
  const auto list = table.substr(0, table.rfind('.'));
  for (int later = static_cast<int>(*number) + 1; later <= count(list); ++later) {
    const auto from = fmt::format("{}.{}", list, later);
    for (auto path = first_in(from); !path.empty(); path = first_in(from)) {
      auto entry = entries_.extract(path);
      entry.key() = fmt::format("{}.{}{}", list, later - 1, path.substr(from.size()));
      entries_.insert(std::move(entry));
    }
  }
}

void Settings::set(const std::string& path, double number) { set(path, fmt::format("{}", number)); }

void Settings::insert(const std::string& path, const Value& value, const std::string& origin, bool from_file) {
  const Key& key = known_key(path, origin);
  try {
    entries_[path] = {checked(value, key, origin + ": " + path), origin, from_file};
  } catch (const BadInput& error) {
    refuse("{}", trimmed(fmt::format("{} {}", error.what(), advice_on_value(path))));
  }
}

std::string Settings::as_spelled(const std::string& path) const {
  auto words = split(with_present_names(path), '.');
  if (words.size() < 3 || words[0] != "walls" || words[2] != "patches") return path;
  for (const char* name : {"patches", "stretches"}) {
    words[2] = name;
    if (!first_in(joined({words[0], words[1], name}, ".")).empty()) return joined(words, ".");
  }
  return path;
}

std::string Settings::first_in(const std::string& table) const {
  const auto entry = entries_.lower_bound(table + ".");
  return entry != entries_.end() && entry->first.starts_with(table + ".") ? entry->first : "";
}

int Settings::count(const std::string& table) const {
  double last = 0;
  for (const auto& [path, entry] : entries_) {
    if (!path.starts_with(table + ".")) continue;
    last = std::max(last, to_number(split(path.substr(table.size() + 1), '.').front()).value_or(longest_list + 1));
    if (last > longest_list) refuse("{}: there may be at most {} {}.", entry.origin, longest_list, table);
  }
  return static_cast<int>(last);
}

Value Settings::value(const std::string& path) const {
  if (has(path)) return entries_.at(path).value;
  if (auto fallback = default_value(path)) return *fallback;
  refuse("{}: {} is missing. Add it.", origin(first_in(path.substr(0, path.rfind('.')))), path);
}

std::vector<std::string> Settings::words(const std::string& path) const {
  std::vector<std::string> words;
  for (const auto& item : value(path).items) words.push_back(item.text);
  return words;
}

std::filesystem::path Settings::file_path(const std::string& path, const Value& name) const {
  const std::filesystem::path named = name.text;
  return entries_.at(path).from_file ? file_.parent_path() / named : named;
}

std::vector<std::string> Settings::file_keys() const {
  std::vector<std::string> keys;
  for (const auto& [path, entry] : entries_) {
    if (names_a_file(path, entry.value)) keys.push_back(path);
  }
  return keys;
}

void Settings::set_file(const std::string& path, const std::filesystem::path& file) {
  insert(path, {Value::Kind::text, 0, file.string()}, origin(path), false);
}

std::string Settings::origin(const std::string& path) const {
  return has(path) ? entries_.at(path).origin : file_.string();
}

std::map<std::string, std::string> Settings::literals() const {
  std::map<std::string, std::string> literals;
  for (const auto& [path, entry] : entries_) {
    const auto with_whole_path = [&, &key = path](Value& value) {
      if (names_a_file(key, value)) value.text = (std::filesystem::current_path() / file_path(key, value)).string();
    };
    auto value = entry.value;
    with_whole_path(value);
    std::ranges::for_each(value.items, with_whole_path);
    literals[path] = value.literal();
  }
  return literals;
}

std::string Settings::to_toml() const {
  std::string text;
  for (const auto& [path, literal] : literals()) text += fmt::format("{} = {}\n", path, literal);
  return text;
}

std::string default_literal(const std::string& path) {
  const auto fallback = default_value(path);
  return fallback ? fallback->literal() : "";
}

}  // namespace thermolb
