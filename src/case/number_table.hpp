// A table of numbers, as a spreadsheet or a property program saves it.
#pragma once

#include <filesystem>
#include <optional>

#include "base/interval.hpp"
#include "base/warning.hpp"
#include "case/heading.hpp"
#include "case/settings.hpp"
#include "case/table_text.hpp"

namespace thermolb {

/// How the tables of a case were read.
struct TableNotes {
  std::vector<std::string> columns;  // a line for each
  Warnings warnings;
};

/// What a column is meant to hold.
struct ColumnKind {
  std::string name;
  std::string unit;
  /// Where its numbers can be read in two ways, only one may lie within this.
  std::optional<Interval> possible = {};
};

struct NumberColumn {
  std::vector<double> values;
  double last_digit;  // of the number that is printed most finely
  bool is_per_depth;
};

class NumberTable {
 public:
  /// `subject` opens the message if the file cannot be read. A run that began with earlier defaults keeps a heading or
  /// a number that is now refused as ambiguous.
  NumberTable(const std::filesystem::path& file, const std::string& subject, TableNotes& notes,
              Defaults defaults = Defaults::present);

  const std::string& name() const { return name_; }
  std::size_t columns() const { return text_.columns(); }
  /// Empty if it has none.
  const std::vector<std::string>& headings() const { return text_.headings; }
  /// In the kind's unit. It adds to the notes.
  NumberColumn column(std::size_t index, const ColumnKind& kind) const;
  /// "file:line"
  std::string origin(std::size_t row) const;
  /// Changes when the numbers or their units do.
  std::string fingerprint() const;

 private:
  /// The decimal marks that the table may have, the likelier first.
  std::string decimal_marks() const;
  Heading understood_heading(std::size_t index, const ColumnKind& kind) const;
  void question_title(const ColumnKind& kind) const;
  /// Refuses, or only warns if `is_mild`.
  void object(const std::string& reason, bool is_mild) const;
  NumberColumn read(std::size_t index, const Heading& heading, char decimal_mark, double factor) const;

  std::string name_;
  TableText text_;
  TableNotes& notes_;
  bool is_strict_;
  std::string decimal_marks_;
};

}  // namespace thermolb
