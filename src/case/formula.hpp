#pragma once

#include <memory>
#include <string>

#include "case/settings.hpp"

namespace thermolb {

inline constexpr std::size_t longest_formula = 1000;

/// A number, or a formula of x, y, width, height and pi. Copies share one parser, so use them from one thread.
class Formula {
 public:
  explicit Formula(double constant = 0) : constant_(constant) {}
  /// `subject` opens any message about the formula.
  Formula(const Value& value, const Pair& extent, const std::string& subject);

  /// Refuses a result that is not finite.
  double operator()(const Pair& position) const;
  bool is_constant() const { return parsed_ == nullptr; }

 private:
  struct Parsed;
  double constant_ = 0;
  std::shared_ptr<Parsed> parsed_;
};

}  // namespace thermolb
