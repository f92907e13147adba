#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <span>
#include <string>

#include "case/formula_bounds.hpp"
#include "case/settings.hpp"

namespace thermolb {

inline constexpr std::size_t longest_formula = 1000;

/// A number, or a function of the position and of the time in seconds. Copies share one parser, so use them from one
/// thread.
class Formula {
 public:
  Formula() = default;
  explicit Formula(double constant) : constant_(constant) {}
  /// Text may use the domain's lengths and pi, and z only if it has a depth. `subject` opens any message about it.
  Formula(const Value& value, const Vector& extent, const std::string& subject, bool takes_time = false);
  static Formula of_position(std::function<double(const Vector&)> function);
  /// Linear between the points, and level before and after them.
  static Formula through(std::vector<double> times, std::vector<double> values);
  /// Of a function of the position and one of the time.
  static Formula product(const Formula& shape, const Formula& pulse);
  /// What it does in the first period, over and over.
  Formula repeated(double period) const;
  /// The same, knowing the span of its values between two corners. That sets what counts as a fast change.
  Formula swinging_by(double swing, const Vector& from, const Vector& to) const;

  /// Refuses a result that is not finite.
  double operator()(const Vector& position, double time = 0) const;
  Enclosure enclosure(const Vector& position, const Interval& times) const;
  /// Whether it surely neither jumps nor changes by much of its swing.
  bool is_smooth(const Vector& position, const Interval& times) const;
  /// The mean over a short time, such as a step. That is the value in its middle, unless the formula jumps or changes
  /// fast there: a pulse keeps its total, however short it is.
  double mean_over(const Vector& position, const Interval& times) const;
  /// Its range and its mean, from samples on the line, the rectangle or the box between two corners.
  std::pair<Interval, double> survey(const Vector& from, const Vector& to, double time = 0) const;
  /// Calls use(position, weight) on an even grid between two corners, along the axes that matter. The weights sum to 1.
  void sample(const Vector& from, const Vector& to, const PerAxis<int>& gaps_by_axes,
              const std::function<void(const Vector&, double)>& use) const;

  bool is_constant() const { return body_ == nullptr; }
  bool reads(int axis) const { return body_ && body_->reads[axis]; }
  bool varies_in_space() const { return reads(0) || reads(1) || reads(2); }
  bool varies_in_time() const { return body_ && body_->reads_time; }
  /// The shape and the pulse, if it is written as their product; otherwise empty.
  std::span<const Formula> factors() const { return body_ ? body_->factors : std::span<const Formula>(); }
  /// The times of a table's rows.
  std::span<const double> knots() const { return body_ ? body_->knots : std::span<const double>(); }
  /// That of repeated(), or else 0.
  double period() const { return body_ ? body_->period : 0; }

 private:
  struct Body {
    std::function<double(const Vector&, double)> evaluate;
    PerAxis<bool> reads{};
    bool reads_time = false;
    std::vector<Formula> factors = {};
    std::vector<double> knots = {};
    // The rest is for what reads the time.
    std::function<Enclosure(const Vector&, const Interval&)> enclose = {};
    double period = 0;
    double swing = HUGE_VAL;  // a bound on the span of all its values
  };
  explicit Formula(Body body) : body_(std::make_shared<Body>(std::move(body))) {}
  double mean_over(const Vector& position, const Interval& times, int depth, int& cuts_left) const;

  double constant_ = 0;
  std::shared_ptr<const Body> body_;
};

}  // namespace thermolb
