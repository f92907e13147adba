// The points of a sweep: every combination of some lists of values.
#pragma once

#include <optional>

#include "case/settings.hpp"

namespace thermolb {

inline constexpr std::size_t most_sweep_points = 10000;

struct Variation {
  std::string key;
  std::vector<std::string> values;
};

/// From KEY=VALUE,VALUE,...
Variation read_variation(const std::string& text);

class SweepPoints {
 public:
  /// Keys and their values.
  using Assignments = std::vector<std::pair<std::string, std::string>>;

  /// The lists of each group of keys in `pairs` go in step, and make one dimension. Every other list is a dimension of
  /// its own. The last dimension runs fastest.
  SweepPoints(std::vector<Variation> variations, const std::vector<std::vector<std::string>>& pairs);

  std::size_t size() const { return size_; }
  std::size_t dimensions() const { return lengths_.size(); }
  std::size_t length(std::size_t dimension) const { return lengths_[dimension]; }

  /// In the order of the lists.
  Assignments assignments(std::size_t point) const;
  /// Those that stay the same along a dimension.
  Assignments assignments_across(std::size_t dimension, std::size_t point) const;
  /// Named after the values, so that a resumed sweep finds its points even if the lists have grown.
  std::string folder(std::size_t point) const;

  /// The nearest of the points that come at least `lead` before it, and differ from it only in amounts.
  std::optional<std::size_t> neighbour(std::size_t point, std::size_t lead) const;

 private:
  std::size_t place(std::size_t point, std::size_t dimension) const;

  std::vector<Variation> variations_;
  std::vector<std::size_t> dimension_of_;  // each variation
  std::vector<std::size_t> lengths_;
  std::vector<bool> is_amount_;  // of each dimension: its values change the flow by degrees
  std::size_t size_ = 1;
};

}  // namespace thermolb
