#include "study/benchmarks.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "case/text_file.hpp"
#include "case/toml_reader.hpp"

namespace thermolb {
namespace {

template <class Item>
Item& numbered(std::vector<Item>& items, const std::string& number) {
  const std::size_t count = std::stoul(number);
  items.resize(std::max(items.size(), count));
  return items.at(count - 1);
}

}  // namespace

std::vector<Benchmark> read_benchmarks(const std::filesystem::path& file) {
  std::vector<Benchmark> benchmarks;
  for (const auto& [path, value, line] : read_toml(decode(read_case_bytes(file), file.string()).text, file.string())) {
    const auto words = split(path, '.');
    const bool in_check = words.size() == 5 && words[2] == "checks";
    if (words[0] != "benchmark" || (words.size() != 3 && !in_check))
      refuse("{}:{}: '{}' belongs to no [[benchmark]]. Move it into one.", file.string(), line, path);
    auto& benchmark = numbered(benchmarks, words[1]);
    (in_check ? numbered(benchmark.checks, words[3]).values : benchmark.values)[words.back()] = value;
  }
  return benchmarks;
}

}  // namespace thermolb
