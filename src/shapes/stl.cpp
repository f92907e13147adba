#include "shapes/stl.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace thermolb {
namespace {

constexpr std::size_t header_bytes = 84, facet_bytes = 50;

/// What editors and transfers leave at the end of a file. The bytes of triangles are never all of these kinds.
bool is_padding(std::string_view bytes) {
  const auto is_filler = [](unsigned char c) { return c == 0 || c == 0x1a || std::isspace(c) != 0; };
  const auto is_text = [](unsigned char c) { return std::isprint(c) != 0 || std::isspace(c) != 0; };
  return bytes.size() < facet_bytes || std::ranges::all_of(bytes, is_filler) || std::ranges::all_of(bytes, is_text);
}

/// Empty if the file is text, which may begin with the same word. Only UTF-16 text has zero bytes as a count does.
std::optional<std::size_t> stated_facets(const std::string& bytes) {
  if (bytes.size() < header_bytes) return std::nullopt;
  std::uint32_t facets = 0;
  std::memcpy(&facets, &bytes[header_bytes - sizeof(facets)], sizeof(facets));
  const std::size_t end = header_bytes + facet_bytes * facets;
  if (bytes.size() >= end && facets > 0 && is_padding(std::string_view(bytes).substr(end))) return facets;
  const bool is_utf16 = bytes[header_bytes - 3] == 0 && bytes[header_bytes - 2] != 0;
  return bytes[header_bytes - 1] == 0 && !is_utf16 ? std::optional(facets) : std::nullopt;
}

std::vector<Triangle> read_binary(const std::string& bytes, std::size_t facets, const std::string& file) {
  const std::size_t held = (bytes.size() - header_bytes) / facet_bytes;
  if (facets == 0) facets = held;  // a program that writes to a pipe cannot go back to fill in the count
  if (facets > held) refuse("{} is cut short: it holds {} of its {} triangles. Copy it again.", file, held, facets);
  if (const auto rest = std::string_view(bytes).substr(header_bytes + facet_bytes * facets); !is_padding(rest)) {
    refuse("{} has {} bytes after its {} triangles, which may be another mesh. Export it again as one.", file,
           rest.size(), facets);
  }
  std::vector<Triangle> triangles(facets);
  for (std::size_t i = 0; i < facets; ++i) {
    std::array<std::array<float, 3>, 4> vectors{};  // the normal comes first
    std::memcpy(vectors.data(), &bytes[header_bytes + facet_bytes * i], sizeof(vectors));
    triangles[i] = per_axis([&](int corner) {
      const auto [x, y, z] = vectors[corner + 1];
      if (!std::isfinite(x + y + z))
        refuse("{}: a corner of triangle {} is no finite number. Export the mesh again.", file, i + 1);
      return Vector{x, y, z};
    });
  }
  return triangles;
}

/// In single precision, as STL has it. Checkpoints hold a checksum of the result, so the whole part, the decimals and
/// the power of ten must go on being rounded one by one.
std::optional<double> coordinate(std::string word) {
  std::ranges::replace(word, ',', '.');
  std::ranges::replace(word, 'd', 'e');
  const auto exact = to_number(word);
  if (!exact || !std::isfinite(static_cast<float>(*exact))) return std::nullopt;
  const auto parts = split(word, 'e');
  const auto digits = split(parts[0], '.');
  auto value = static_cast<float>(std::abs(to_number(digits[0]).value_or(0)));
  if (digits.size() > 1) {
    const auto decimals = digits[1].substr(0, 15);
    value += static_cast<float>(to_number(decimals).value_or(0) * (1 / std::pow(10.0, decimals.size())));
  }
  if (parts.size() > 1) value *= std::pow(10.0F, static_cast<float>(to_number(parts[1]).value_or(0)));
  return std::isfinite(value) ? std::copysign(value, *exact) : *exact;
}

/// The words of a text in lower case, without its comments.
class Words {
 public:
  explicit Words(const std::string& bytes) : text_(lower_case(bytes)) { std::erase(text_, '\0'); }

  /// Empty at the end.
  std::string next() {
    const auto is_gap = [](unsigned char c) { return c <= ' ' || c > '~'; };
    while (true) {
      while (at_ < text_.size() && is_gap(text_[at_])) ++at_;
      const std::size_t start = at_;
      while (at_ < text_.size() && !is_gap(text_[at_])) ++at_;
      auto word = text_.substr(start, at_ - start);
      if (!word.starts_with('#') && !word.starts_with(';') && !word.starts_with("//")) return word;
      at_ = std::min(text_.find_first_of("\r\n", at_), text_.size());
    }
  }
  auto line() const {
    const auto read = std::string_view(text_).substr(0, at_);
    return 1 + std::max(std::ranges::count(read, '\n'), std::ranges::count(read, '\r'));
  }

 private:
  std::string text_;
  std::size_t at_ = 0;
};

/// Only the corners count. Normals follow from them, and names and remarks may be any text.
std::vector<Triangle> read_text(const std::string& bytes, const std::string& file) {
  std::vector<Triangle> triangles;
  Words words(bytes);
  std::string before;
  for (auto word = words.next(); !word.empty();) {
    before = std::exchange(word, words.next());
    if (word != "vertex" || (before != "loop" && !to_number(before))) continue;
    std::vector<Vector> corners;
    for (; word == "vertex"; word = words.next()) {
      for (double& part : corners.emplace_back()) {
        const auto text = words.next();
        if (text.empty()) refuse("{} is cut short at line {}. Copy it again.", file, words.line());
        const auto number = coordinate(text);
        if (!number)
          refuse("{}:{}: '{:.40}' in a vertex is no finite number. Export the mesh again.", file, words.line(), text);
        part = *number;
      }
    }
    if (corners.size() != 3) {
      refuse("{}:{}: this facet has {} vertices, not 3. Export the mesh again as triangles.", file, words.line(),
             corners.size());
    }
    triangles.push_back({corners[0], corners[1], corners[2]});
  }
  return triangles;
}

}  // namespace

std::vector<Triangle> read_stl(const std::string& contents, const std::string& file) {
  const auto facets = stated_facets(contents);
  auto triangles = facets ? read_binary(contents, *facets, file) : read_text(contents, file);
  if (triangles.empty()) refuse("{} is no STL file, or holds no triangles. Export the mesh again as STL.", file);
  return triangles;
}

}  // namespace thermolb
