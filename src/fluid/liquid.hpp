// A liquid, from a table of its properties at one pressure.
#pragma once

#include <string>
#include <vector>

#include "base/interval.hpp"

namespace thermolb {

class Liquid {
 public:
  /// In SI units.
  struct Properties {
    double density, viscosity, conductivity, heat_capacity;
  };

  struct Row {
    double temperature;
    Properties properties;
    double slope_error = 0;  // of the density
  };

  /// The rows are in the order of their temperatures. The fingerprint changes when they do.
  Liquid(std::string name, std::string fingerprint, std::vector<Row> rows)
      : name_(std::move(name)), fingerprint_(std::move(fingerprint)), rows_(std::move(rows)) {}
  static Liquid water();

  /// Differences between rounded rows would give a slope that jumps, or none. So the rows move onto a smooth curve.
  void smooth_densities(double last_digit);

  /// By the cubic through the four nearest rows; for the viscosity, through their logarithms.
  Properties at(double temperature) const;
  /// The integral of the heat capacity, in J/kg.
  double enthalpy_between(double from, double to) const;
  /// -(drho/dT) / rho
  double expansion(double temperature) const;
  /// The standard error that the rounding of the densities leaves in it.
  double expansion_error(double temperature) const;
  Interval temperatures() const { return {rows_.front().temperature, rows_.back().temperature}; }
  const std::string& name() const { return name_; }
  const std::string& fingerprint() const { return fingerprint_; }

 private:
  Properties near_row(std::size_t after, double temperature) const;
  std::size_t row_after(double temperature) const;

  std::string name_, fingerprint_;
  std::vector<Row> rows_;
};

}  // namespace thermolb
