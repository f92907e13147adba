#include "study/sweep_points.hpp"

#include <zlib.h>

#include <algorithm>
#include <numeric>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "case/units.hpp"

namespace thermolb {
namespace {

/// At the commas outside brackets and quotes.
std::vector<std::string> split_values(const std::string& text) {
  std::vector<std::string> values(1);
  int depth = 0;
  bool quoted = false;
  for (const char c : text) {
    quoted = quoted != (c == '"');
    if (!quoted && (c == '[' || c == '(')) ++depth;
    if (!quoted && (c == ']' || c == ')')) --depth;
    if (c == ',' && depth == 0 && !quoted) {
      values.emplace_back();
    } else {
      values.back() += c;
    }
  }
  for (auto& value : values) value = std::string(trimmed(value));
  return values;
}

bool are_same_key(const std::string& one, const std::string& other) {
  return with_present_names(one) == with_present_names(lower_case(trimmed(other)));
}

void check(const std::vector<Variation>& variations) {
  if (variations.empty()) refuse("a sweep needs something to vary, as in --vary {}=1e3,1e4,1e5.", key::rayleigh);
  for (const auto& variation : variations) {
    const auto& [key, values] = variation;
    if (values.empty() || std::ranges::count(values, "") > 0)
      refuse("--vary {}={}: write KEY=VALUE,VALUE,... with no value left out.", key, joined(values, ","));
    if (find_key(key) == nullptr) Settings().erase(key);  // refuses, with a suggestion
    if (std::ranges::count_if(variations,
                              [&](const Variation& other) { return are_same_key(variation.key, other.key); }) > 1)
      refuse("--vary names {} twice. Put its values in one list.", key);
  }
}

/// For each list, the first of those that go in step with it.
std::vector<std::size_t> leaders(const std::vector<Variation>& variations,
                                 const std::vector<std::vector<std::string>>& pairs) {
  std::vector<std::size_t> leader(variations.size());
  std::iota(leader.begin(), leader.end(), 0);
  std::vector<bool> is_paired(variations.size());
  for (const auto& keys : pairs) {
    if (keys.size() < 2) refuse("--pair {}: name two or more of the varied keys, with commas between.", joined(keys));
    std::vector<std::size_t> lists;
    for (const auto& key : keys) {
      const std::size_t list =
          std::ranges::find_if(variations, [&](const Variation& one) { return are_same_key(one.key, key); }) -
          variations.begin();
      if (list == variations.size()) refuse("--pair names {}, which is not varied. Give it a --vary list.", key);
      if (is_paired[list]) refuse("--pair names {} twice. Put all keys that go in step in one --pair.", key);
      is_paired[list] = true;
      lists.push_back(list);
    }
    const auto& first = variations[lists.front()];
    for (const auto list : lists) {
      leader[list] = std::ranges::min(lists);
      if (const auto& [key, values] = variations[list]; values.size() != first.values.size())
        refuse("paired lists must be equally long, but {} has {} values and {} has {}.", first.key, first.values.size(),
               key, values.size());
    }
  }
  return leader;
}

/// A name or a list makes another kind of case, and another seed asks for a run that owes nothing to the others.
bool is_amount(const Variation& variation) {
  return !variation.key.starts_with("initial.") && std::ranges::all_of(variation.values, [](const std::string& value) {
    return read_typed_number(value.starts_with('"') ? value.substr(1, value.size() - 2) : value).has_value();
  });
}

}  // namespace

Variation read_variation(const std::string& text) {
  const auto equals = text.find('=');
  return {text.substr(0, equals), split_values(equals == std::string::npos ? "" : text.substr(equals + 1))};
}

SweepPoints::SweepPoints(std::vector<Variation> variations, const std::vector<std::vector<std::string>>& pairs)
    : variations_(std::move(variations)) {
  for (auto& variation : variations_) variation.key = lower_case(trimmed(variation.key));
  check(variations_);
  const auto leader = leaders(variations_, pairs);
  for (std::size_t list = 0; list < variations_.size(); ++list) {
    dimension_of_.push_back(leader[list] == list ? lengths_.size() : dimension_of_[leader[list]]);
    if (leader[list] == list) {
      lengths_.push_back(variations_[list].values.size());
      is_amount_.push_back(true);
      size_ *= lengths_.back();
    }
    if (!is_amount(variations_[list])) is_amount_[dimension_of_.back()] = false;
    if (size_ > most_sweep_points) refuse("a sweep may have at most {} points. Split it up.", most_sweep_points);
  }
}

std::size_t SweepPoints::place(std::size_t point, std::size_t dimension) const {
  for (std::size_t faster = dimension + 1; faster < dimensions(); ++faster) point /= lengths_[faster];
  return point % lengths_[dimension];
}

SweepPoints::Assignments SweepPoints::assignments(std::size_t point) const {
  return assignments_across(dimensions(), point);
}

SweepPoints::Assignments SweepPoints::assignments_across(std::size_t dimension, std::size_t point) const {
  Assignments found;
  for (std::size_t list = 0; list < variations_.size(); ++list) {
    if (const auto own = dimension_of_[list]; own != dimension)
      found.emplace_back(variations_[list].key, variations_[list].values[place(point, own)]);
  }
  return found;
}

std::string SweepPoints::folder(std::size_t point) const {
  std::vector<std::string> parts;
  for (const auto& [key, value] : assignments(point)) parts.push_back(fmt::format("{}={}", key, value));
  const auto name = joined(parts, ",");
  auto safe = name.substr(0, 120);
  std::replace_if(
      safe.begin(), safe.end(),
      [](unsigned char c) {
        return std::isalnum(c) == 0 && std::string_view("=,.+-_").find(static_cast<char>(c)) == std::string_view::npos;
      },
      '_');
  return safe == name
             ? name
             : fmt::format("{}-{:08x}", safe, crc32_z(0, reinterpret_cast<const Bytef*>(name.data()), name.size()));
}

std::optional<std::size_t> SweepPoints::neighbour(std::size_t point, std::size_t lead) const {
  std::optional<std::size_t> nearest;
  double least = HUGE_VAL;
  for (std::size_t back = lead; back <= point && least > 1; ++back) {
    double distance = 0;
    for (std::size_t dimension = 0; dimension < dimensions(); ++dimension) {
      const double apart =
          static_cast<double>(place(point, dimension)) - static_cast<double>(place(point - back, dimension));
      if (apart != 0) distance += is_amount_[dimension] ? std::abs(apart) : HUGE_VAL;
    }
    if (distance < least) nearest = point - back;
    least = std::min(least, distance);
  }
  return nearest;
}

}  // namespace thermolb
