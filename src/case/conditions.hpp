// Reads what a case prescribes on surfaces and in volumes: a number, a formula, or a table of time and value.
#pragma once

#include "case/domain.hpp"
#include "case/number_table.hpp"
#include "case/provenance.hpp"
#include "case/time_dependence.hpp"

namespace thermolb {

struct Condition {
  Formula formula;
  Interval range;
  double mean = 0;

  bool is_zero() const { return range.low == 0 && range.high == 0 && !formula.varies_in_time(); }
};

class ConditionReader {
 public:
  ConditionReader(const Settings& settings, const Domain& domain, TableNotes& tables)
      : settings_(settings), domain_(domain), tables_(tables) {}

  /// Its range and its mean are those between the two corners. Empty if the key is not given.
  std::optional<Condition> read(const std::string& key, const Vector& from, const Vector& to);
  /// One part of a key's vector.
  Condition read(const std::string& key, const Value& value, const Vector& from, const Vector& to);

  const Domain& domain() const { return domain_; }
  /// Of all that was read so far.
  const TimeDependence& time_dependence() const { return time_dependence_; }
  const std::string& first_varying_key() const { return first_varying_key_; }
  /// What a resumed run must repeat beyond the keys' own text: the contents of tables, and perhaps the end time.
  const Literals& identity() const { return identity_; }

 private:
  Formula read_table(const std::string& key, const Value& name);

  const Settings& settings_;
  const Domain& domain_;
  TableNotes& tables_;
  TimeDependence time_dependence_;
  std::string first_varying_key_;
  Literals identity_;
};

}  // namespace thermolb
