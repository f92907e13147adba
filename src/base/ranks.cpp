#include "base/ranks.hpp"

#include "base/errors.hpp"

namespace thermolb {

std::vector<double> Ranks::sum(const std::vector<double>& mine) const {
  const auto all = gather(mine);
  std::vector<double> total(mine.size());
  for (std::size_t i = 0; i < all.size(); ++i) total[i % total.size()] += all[i];
  return total;
}

double Ranks::max(double mine) const {
  const auto all = gather<double>({mine});
  return *std::max_element(all.begin(), all.end());
}

void Ranks::together(const std::function<void()>& work) const {
  if (size() == 1) return work();
  constexpr char bad_input = 'i';
  constexpr char failure = 'f';
  std::string report;
  try {
    work();
  } catch (const BadInput& error) {
    report = bad_input + std::string(error.what()) + '\0';
  } catch (const std::exception& error) {
    report = failure + std::string(error.what()) + '\0';
  }
  const auto reports = gather<char>({report.begin(), report.end()});
  if (reports.empty()) return;
  if (reports.front() == bad_input) throw BadInput(&reports[1]);
  throw SharedFailure(&reports[1]);
}

void Ranks::on_root(const std::function<void()>& work) const {
  together([&] {
    if (is_root()) work();
  });
}

void Ranks::in_turn(const std::function<void()>& work) const {
  for (int turn = 0; turn < size(); ++turn) {
    together([&] {
      if (rank() == turn) work();
    });
  }
}

const Ranks& alone() {
  static const Ranks one;
  return one;
}

}  // namespace thermolb
