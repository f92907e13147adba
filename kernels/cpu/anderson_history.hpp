#pragma once

#include <functional>
#include <numeric>

#include "kernels/backend/anderson_history.hpp"
#include "kernels/backend/lattice.hpp"
#include "kernels/cpu/team.hpp"

namespace thermolb::kernels::cpu {

template <class Scalar>
class CpuAndersonHistory final : public AndersonHistory {
 public:
  /// `state` says where the state is at the moment.
  CpuAndersonHistory(const Lattice& lattice, Team& team, std::function<Scalar*()> state, int depth)
      : AndersonHistory(depth),
        lattice_(lattice),
        team_(team),
        state_(std::move(state)),
        row_size_(Offset{lattice.numbers()} * lattice.grid.columns()),
        size_(row_size_ * lattice.grid.rows()),
        states_(3 * size_),
        changes_(2 * size_ * depth),
        vectors_(AndersonVectors<Scalar>::within(states_.data(), changes_.data(), size_, depth)) {}

  /// Summed row by row, and so the same for any number of threads.
  std::vector<double> products() override {
    const int count = 2 * changes() + 1;
    std::vector<double> rows(Offset{count} * lattice_.grid.rows());
    team_.for_each(lattice_.grid.rows(), [&](int row, int /*share*/) {
      const Scalar* residual = vectors_.residual + row * row_size_;
      const auto change = [&](int place) { return vectors_.residual_changes + place * size_ + row * row_size_; };
      double* sum = &rows[Offset{row} * count];
      for (int place = 0; place < changes(); ++place) {
        *sum++ = product(change(place), change(newest()));
        *sum++ = product(change(place), residual);
      }
      *sum = product(residual, residual);
    });
    std::vector<double> sums(count);
    for (std::size_t i = 0; i < rows.size(); ++i) sums[i % count] += rows[i];
    return sums;
  }

  void propose(std::span<const double> weights) override {
    for_each_number([&](Offset i, Scalar& value) { value = vectors_.propose(i, weights.data(), changes()); });
  }

 private:
  void record_state() override {
    for_each_number([this, place = newest()](Offset i, Scalar value) { vectors_.record(i, value, place); });
  }

  template <class A, class B>
  double product(const A* a, const B* b) const {
    return std::transform_reduce(a, a + row_size_, b, 0.0, std::plus<>(), std::multiplies<double>());
  }

  template <class Use>
  void for_each_number(Use use) const {
    team_.for_each(lattice_.grid.rows(), [&, state = state_()](int row, int /*share*/) {
      Offset i = row * row_size_;
      for (int value = 0; value < lattice_.numbers(); ++value) {
        Scalar* line = state + lattice_.grid.node(0, row) + value * lattice_.grid.pitch;
        for (int x = 0; x < lattice_.grid.columns(); ++x) use(i++, line[x]);
      }
    });
  }

  const Lattice& lattice_;
  Team& team_;
  std::function<Scalar*()> state_;
  Offset row_size_, size_;
  std::vector<Scalar> states_;
  std::vector<float> changes_;
  AndersonVectors<Scalar> vectors_;
};

}  // namespace thermolb::kernels::cpu
