// Units as products of powers of symbols, so that W/(m K), W/m °C and W m-1 K-1 are one.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace thermolb {

struct Unit {
  std::array<int, 6> powers{};  // of kg, m, s, K, degrees of angle and time steps
  double size = 1;
  double offset = 0;  // from absolute zero to its own, in itself

  bool is_like(const Unit& other) const { return powers == other.powers; }
  bool is(const Unit& other) const;
};

/// A heading such as rho_kg_m3 has lost its slash.
enum class Slash { written, may_be_lost };

/// All that follows a slash divides. Where the text can be read in several ways, as "ms" can, the reading must be like
/// one of the `usual` units. The letter case counts only where it tells two apart, as in mPa and MPa.
std::optional<Unit> read_unit(std::string_view text, std::span<const Unit> usual, Slash slash = Slash::written);

/// Of a unit that is spelled exactly, with a space between its symbols.
Unit unit_named(std::string_view name);

/// With ASCII for superscripts and for typographic signs and spaces: "10⁻⁶" becomes "10^-6".
std::string without_typography(std::string_view text);

}  // namespace thermolb
