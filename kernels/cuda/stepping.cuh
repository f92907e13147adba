// Two copies of the state on a card, and the passes from one to the other.
//
// A Scheme launches its own kernels:
//   depths()                                        the depths of a pass that it has, deepest first
//   marches                                         whether the height of its bands can be chosen
//   update(from, to, begin, end, pass, stream)      one pass over the layers [begin, end)
//   wrap(state, stream), halo(depth)                its ghost columns and layers
#pragma once

#include <array>
#include <functional>

#include "base/ranks.hpp"
#include "base/stopwatch.hpp"
#include "kernels/backend/boundary_pass.hpp"
#include "kernels/backend/pass.hpp"
#include "kernels/common/slab_layout.hpp"
#include "kernels/cuda/storage.cuh"

namespace thermolb::kernels::cuda {

template <class Scalar, class Scheme>
class Stepping {
 public:
  /// `boundary_pass` is null unless it acts. `integrate` is called once the lists are prepared for a step.
  Stepping(const SlabLayout& grid, const Scheme& scheme, BoundaryPass<Scalar>* boundary_pass, HaloExchange* halos,
           const Stream& compute, std::function<void()> integrate)
      : grid_(grid),
        scheme_(scheme),
        boundary_pass_(boundary_pass),
        halos_(halos),
        compute_(compute),
        integrate_(std::move(integrate)),
        buffers_{DeviceArray<Scalar>(grid.size()), DeviceArray<Scalar>(grid.size())} {}

  ~Stepping() { Release<cudaStreamSynchronize>{}(halo_.get()); }

  const DeviceArray<Scalar>& current() const { return buffers_[current_]; }
  /// It lies idle between passes. Its solid nodes must be left at zero, for no pass writes them.
  Scalar* spare() const { return buffers_[1 - current_].data(); }

  void refresh() {
    scheme_.wrap(current().data(), compute_);
    exchange_halos(current().data(), [] {});
  }

  /// Times the candidates, likeliest first, for as long as the budget lasts. They write only to the spare copy.
  Pass choose_pass(Pass wanted) const {
    if (boundary_pass_ != nullptr) wanted.depth = 1;
    const auto passes = candidates(wanted);
    Pass fastest = passes.front();
    double least = HUGE_VAL;
    const Stopwatch watch;
    for (std::size_t i = 0; passes.size() > 1 && i < passes.size() && watch.seconds() < tuning_seconds; ++i) {
      const double first = seconds_for(passes[i], 1);  // it loads the kernel, and says how many more are worth timing
      if (first > tuning_seconds && i == 0) break;
      const int repeats = static_cast<int>(std::clamp(tuning_seconds / 100 / first, 1.0, 64.0));
      const double each_step = seconds_for(passes[i], repeats) / (repeats * passes[i].depth);
      if (each_step < least) std::tie(fastest, least) = std::pair(passes[i], each_step);
    }
    return fastest;
  }

  void use(const Pass& pass) {
    pass_ = pass;
    graphs_ = {};
    if (halos_ != nullptr) staged_halos_ = allocate_pinned(4 * scheme_.halo(pass.depth).to_below.size * sizeof(Scalar));
  }

  void advance(std::int64_t steps) {
    for (; steps > 0; steps -= graph_steps) {
      const int batch = static_cast<int>(std::min<std::int64_t>(steps, graph_steps));
      if (boundary_pass_ != nullptr) boundary_pass_->begin_batch(batch);
      // Between slabs the host takes part in every pass, so there is nothing to replay.
      if (halos_ != nullptr || batch < graph_steps) {
        step(batch);
        continue;
      }
      Graph& graph = graphs_[current_];
      if (!graph) graph = record(compute_, [&] { step(graph_steps); });
      check(cudaGraphLaunch(graph.get(), compute_.get()), "launch a graph");
    }
  }

 private:
  /// An even number of passes at every depth, so that a replay leaves the two copies in their roles.
  static constexpr int graph_steps = 16;
  static_assert(graph_steps <= BoundaryPass<Scalar>::longest_batch);
  static constexpr double tuning_seconds = 0.3;

  int deepest_within(std::int64_t steps) const {
    return *std::ranges::find_if(scheme_.depths(), [&](int depth) { return depth <= steps; });
  }

  std::vector<Pass> candidates(const Pass& wanted) const {
    std::vector<int> heights{Scheme::marches ? std::min(wanted.band_layers, grid_.layers()) : 0};
    if (Scheme::marches && wanted.band_layers == 0) {
      // Tall bands repeat less work, and low ones keep more of the card busy.
      heights = {std::min(grid_.axes == 2 ? 128 : 32, grid_.layers())};
      for (const int height : {64, 32, 16, 128, 256, 8}) {
        if (height < grid_.layers() && height != heights.front()) heights.push_back(height);
      }
    }
    std::vector<Pass> passes;
    for (const int height : heights) {
      for (const int depth : scheme_.depths()) {
        if (wanted.depth == 0 || depth == deepest_within(wanted.depth)) passes.push_back({depth, height});
      }
    }
    return passes;
  }

  double seconds_for(const Pass& pass, int repeats) const {
    const Stopwatch watch;
    for (int i = 0; i < repeats; ++i) scheme_.update(current().data(), spare(), 0, grid_.layers(), pass, compute_);
    finish(compute_);
    return watch.seconds();
  }

  void step_with_lists(int steps) {
    for (int i = 0; i < steps; ++i, current_ = 1 - current_) {
      boundary_pass_->prepare(current().data(), i);
      scheme_.update(current().data(), spare(), 0, grid_.layers(), pass_, compute_);
      integrate_();
      boundary_pass_->apply(spare());
      exchange_halos(spare(), [] {});
    }
  }

  void step(int steps) {
    if (boundary_pass_ != nullptr) return step_with_lists(steps);
    for (Pass pass = pass_; steps > 0; steps -= pass.depth, current_ = 1 - current_) {
      pass.depth = deepest_within(std::min(steps, pass_.depth));
      const auto update = [&](int begin, int end) {
        scheme_.update(current().data(), spare(), begin, end, pass, compute_);
      };
      if (halos_ == nullptr) {
        update(0, grid_.layers());
        exchange_halos(spare(), [] {});
      } else {
        const int edge = pass_.depth;
        update(0, edge);
        update(grid_.layers() - edge, grid_.layers());
        exchange_halos(spare(), [&] { update(edge, grid_.layers() - edge); });
      }
    }
  }

  /// Between slabs, halos go through pinned host memory while `enqueue_interior`'s kernels run.
  template <class Enqueue>
  void exchange_halos(Scalar* state, Enqueue enqueue_interior) {
    if (!grid_.is_open()) return;
    const Halo halo = scheme_.halo(pass_.depth);
    const std::size_t bytes = halo.to_below.size * sizeof(Scalar);
    const Scalar* to_below = state + halo.to_below.begin;
    const Scalar* to_above = state + halo.to_above.begin;
    Scalar* from_below = state + halo.from_below.begin;
    Scalar* from_above = state + halo.from_above.begin;
    if (halos_ == nullptr) {
      copy(from_above, to_below, bytes, cudaMemcpyDeviceToDevice, compute_);
      copy(from_below, to_above, bytes, cudaMemcpyDeviceToDevice, compute_);
      return;
    }
    const auto part = [&](int i) { return std::span(staged_halos_.get() + i * bytes, bytes); };
    const HaloBuffers staged{part(0), part(1), part(2), part(3)};
    follow(halo_, compute_);
    if (grid_.open_below) copy(staged.to_below.data(), to_below, bytes, cudaMemcpyDeviceToHost, halo_);
    if (grid_.open_above) copy(staged.to_above.data(), to_above, bytes, cudaMemcpyDeviceToHost, halo_);
    enqueue_interior();
    finish(halo_);
    halos_->begin(staged);
    halos_->finish();
    if (grid_.open_below) copy(from_below, staged.from_below.data(), bytes, cudaMemcpyHostToDevice, halo_);
    if (grid_.open_above) copy(from_above, staged.from_above.data(), bytes, cudaMemcpyHostToDevice, halo_);
    follow(compute_, halo_);
  }

  SlabLayout grid_;
  const Scheme& scheme_;
  BoundaryPass<Scalar>* boundary_pass_;
  HaloExchange* halos_;
  const Stream& compute_;
  std::function<void()> integrate_;
  Stream halo_ = make_stream();
  std::array<DeviceArray<Scalar>, 2> buffers_;
  int current_ = 0;
  Pass pass_;
  std::shared_ptr<std::byte> staged_halos_;
  std::array<Graph, 2> graphs_;  // by the copy that they start from
};

}  // namespace thermolb::kernels::cuda
