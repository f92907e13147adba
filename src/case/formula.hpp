#pragma once

#include <memory>
#include <string>

#include "case/settings.hpp"

namespace thermolb {

inline constexpr std::size_t longest_formula = 1000;

struct Interval {
  double low = 0, high = 0;
};

/// A number, or a formula of the position, the domain's lengths and pi. It knows z only if the domain has a depth.
/// Copies share one parser, so use them from one thread.
class Formula {
 public:
  Formula() = default;
  explicit Formula(double constant) : constant_(constant) {}
  /// `subject` opens any message about the formula.
  Formula(const Value& value, const Vector& extent, const std::string& subject);

  /// Refuses a result that is not finite.
  double operator()(const Vector& position) const;
  /// Its range and its mean, from samples on the line or the rectangle between two corners.
  std::pair<Interval, double> survey(const Vector& from, const Vector& to) const;
  bool is_constant() const { return parsed_ == nullptr; }

 private:
  struct Parsed;
  double constant_ = 0;
  std::shared_ptr<Parsed> parsed_;
};

}  // namespace thermolb
