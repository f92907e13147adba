// A case file and its overrides as a flat list of known, well-typed keys, each with the place that it came from.
#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "case/value.hpp"

namespace thermolb {

/// What a case gets for what it leaves open. A resumed run keeps those that it began with. Those of checkpoint formats
/// 1 to 3 had the benchmark's gases at any size, a liquid's heat capacity constant, a reference temperature that
/// ignored the start, and meshes by parity.
enum class Defaults { until_format_3, present };

class Settings {
 public:
  static Settings load(const std::filesystem::path& file, const std::vector<std::string>& overrides = {});
  static Settings parse(const std::string& bytes, const std::filesystem::path& file);

  /// KEY=VALUE, where text needs no quotes. An empty value takes the key or the table out.
  void apply(const std::string& assignment);
  void set(const std::string& path, const std::string& text) { apply(path + "=" + text); }
  void set(const std::string& path, double number);
  void erase(const std::string& path) { set(path, ""); }

  /// Takes out every key below the table.
  void erase_table(const std::string& table) {
    std::erase_if(entries_, [&](const auto& entry) { return entry.first.starts_with(table + "."); });
  }

  /// A wall's patches keep the name under which the case first gave them, for results are labelled with it. An override
  /// may use either name. All functions below take a path as it is spelled.
  std::string as_spelled(const std::string& path) const;

  bool has(const std::string& path) const { return entries_.contains(path); }
  /// The first key given below `table`; empty if there is none.
  std::string first_in(const std::string& table) const;
  /// The length of an array of tables, whose entries are table.1, table.2, ...
  int count(const std::string& table) const;

  /// These fall back on the key's default, and refuse if it has none.
  Value value(const std::string& path) const;
  double number(const std::string& path) const { return value(path).number; }
  bool flag(const std::string& path) const { return number(path) != 0; }
  std::string text(const std::string& path) const { return value(path).text; }
  std::vector<std::string> words(const std::string& path) const;
  template <class Number = double>
  std::optional<Number> given(const std::string& path) const {
    return has(path) ? std::optional(static_cast<Number>(number(path))) : std::nullopt;
  }
  /// Relative to the case file, or to the working folder if it came from the command line.
  std::filesystem::path file_path(const std::string& path) const { return file_path(path, value(path)); }
  std::filesystem::path file_path(const std::string& path, const Value& name) const;

  /// The keys whose whole value is the name of a file or a folder.
  std::vector<std::string> file_keys() const;
  /// Points a key at a file.
  void set_file(const std::string& path, const std::filesystem::path& file);
  /// "file:line" of a key, or just the file if the key was not given.
  std::string origin(const std::string& path) const;
  const std::filesystem::path& file() const { return file_; }

  /// The numbers that an override of the cells took the place of. They may be all that gave the domain its shape.
  const std::optional<Value>& replaced_cells() const { return replaced_cells_; }

  Defaults defaults() const { return defaults_; }
  void use(Defaults defaults) { defaults_ = defaults; }

  /// A case file that says the same.
  std::string to_toml() const;
  /// Each given key with its value.
  std::map<std::string, std::string> literals() const;

 private:
  struct Entry {
    Value value;
    std::string origin;
    bool from_file;
  };
  /// If it is one of a list, the later ones move up.
  void remove_table(const std::string& table);
  void insert(const std::string& path, const Value& value, const std::string& origin, bool from_file);

  std::filesystem::path file_;
  std::map<std::string, Entry> entries_;
  std::optional<Value> replaced_cells_;
  Defaults defaults_ = Defaults::present;
};

/// The key's default as a literal; empty if it has no fixed one.
std::string default_literal(const std::string& path);

}  // namespace thermolb
