// Another run's fields, stretched over this domain.
#pragma once

#include "io/field_file.hpp"
#include "solver/solver.hpp"

namespace thermolb {

/// Temperature and pressure over their reference values, and velocity over U_ref.
struct StartingPoint {
  double temperature, pressure;
  Vector velocity;

  bool operator==(const StartingPoint&) const = default;
};

/// Of a run's folder or one of its field files. Refuses what the problem cannot start from.
FieldFileIndex earlier_fields(const Problem& problem, fs::path path);

/// Whether the fields of initial.from are all at the case's own initial temperature, but for the pressure's traces.
bool starts_unheated(const Problem& problem);

class EarlierRun {
 public:
  /// Reads what the solver's slab needs.
  EarlierRun(const Solver& solver, const fs::path& path);

  /// Whether its fields are the same all along one of this domain's axes.
  bool is_extended() const { return is_extended_; }
  /// Where the earlier run had a solid, the fluid starts at rest.
  StartingPoint at(const Vector& position) const;

 private:
  Vector in_source(const Vector& position) const;

  Vector extent_, size_{};
  Vector added_weight_{};  // the gradient that a change of scheme adds to the logarithm of the pressure
  double temperature_, velocity_, pressure_, mean_pressure_, squeeze_;
  bool is_extended_;
  Fields fields_;
};

}  // namespace thermolb
