// The fluid's links in batches, for the CPU. Each node that a batch's conditions read is collided once, in a vector
// with others, where a GPU collides both nodes of every link.
#pragma once

#include <algorithm>
#include <vector>

#include "kernels/backend/lattice.hpp"
#include "kernels/cpu/low_mach_rows.hpp"
#include "kernels/low_mach/boundary/tasks.hpp"

namespace thermolb::kernels::cpu {

/// Into the cache. Each of a node's values lies in a line of its own, which the processor cannot foresee.
template <int Axes, class Scalar>
void fetch_node(const Scalar* node, const SlabLayout& grid) {
  for (int i = 0; i < low_mach::Moments<Axes, Scalar>::stored; ++i)
    __builtin_prefetch(node + Offset{i} * grid.pitch, 0, 2);
}

template <int Axes, class Scalar>
class LinkBatches {
 public:
  using Tasks = low_mach::BoundaryTasks<Axes, Scalar, 1, true>;

  LinkBatches(const Lattice& lattice, const Metric<Scalar>& metric, const LowMachRows<Axes, Scalar>& kernels,
              int threads)
      : view_(kernels.view), has_graded_cells_(lattice.physics.has_graded_cells), scratch_(threads) {
    const Surroundings around{nullptr, nullptr,      nullptr,
                              metric,  lattice.grid, low_mach::Model<Axes, Scalar>(lattice.physics)};
    for (const auto& listed : lattice.boundary.nodes) add(listed, lattice.boundary, around);
    starts_.push_back({static_cast<int>(places_.size()), static_cast<int>(nodes_.size())});
    for (auto& scratch : scratch_) {
      for (auto& node : scratch.views) node = {{}, around.cell({}), around.model.sixth_capacity};
    }
  }

  int size() const { return static_cast<int>(starts_.size()) - 1; }

  /// No two threads may have one share.
  [[gnu::flatten]] void apply_conditions(int batch, const Tasks& tasks, int share) {
    const Index* nodes = &nodes_[starts_[batch].node];
    auto& scratch = scratch_[share];
    look(nodes, starts_[batch + 1].node - starts_[batch].node, tasks.around, scratch);
    int ahead = starts_[batch + 1].node;
    const int ahead_end = starts_[std::min(batch + 2, size())].node;
    for (int i = starts_[batch].link; i < starts_[batch + 1].link; ++i) {
      if (ahead < ahead_end)
        fetch_node<Axes>(tasks.around.state + tasks.around.offset(nodes_[ahead++]), tasks.around.grid);
      const auto [here, next] = places_[i];
      low_mach::LinkSite<Axes, Scalar> site{tasks.links[i].geometry, tasks.around,        nodes[here],
                                            scratch.views[here],     scratch.views[next], tasks.absorbed_by(i)};
      tasks.thermal.visit(tasks.links[i].thermal, [&]<class Condition>(const Condition& /*condition*/) {
        // The solid's side must find the same heat to the last bit, and it collides the node without a vector.
        if constexpr (std::is_same_v<Condition, low_mach::ConjugateInterface>)
          site.g_out =
              tasks.around.sender(site.node, low_mach::fluid_cell).g[low_mach::Links<Axes>::opposite(site.face)];
      });
      tasks.apply_conditions(i, site);
    }
  }

 private:
  using Surroundings = low_mach::Surroundings<Axes, Scalar>;
  using Node = typename Surroundings::Node;
  using Moments = low_mach::Moments<Axes, Scalar>;
  /// Their views fit the nearest cache.
  static constexpr int most_nodes = 80;

  struct Start {
    int link, node;
  };
  /// Of a link's own node and of its neighbour, among those of its batch.
  struct Places {
    std::uint8_t here, next;
  };
  struct alignas(SlabLayout::line_bytes) Scratch {
    Scalar moments[Moments::stored][most_nodes]{};
    Scalar cells[Axes][AxisMetric<Scalar>::count][most_nodes]{};
    Node views[most_nodes];
  };

  /// The links of the fluid come first in their list, node by node.
  void add(const low_mach::BoundaryNode& listed, const low_mach::BoundaryLists& lists, const Surroundings& around) {
    const int most_new = 1 + listed.end_link - listed.first_link;
    if (starts_.empty() || std::ssize(nodes_) - starts_.back().node + most_new > most_nodes)
      starts_.push_back({listed.first_link, static_cast<int>(nodes_.size())});
    const auto place_of = [&](const Index& node) {
      const auto place = std::find(nodes_.begin() + starts_.back().node, nodes_.end(), node) - nodes_.begin();
      if (place == std::ssize(nodes_)) nodes_.push_back(node);
      return static_cast<std::uint8_t>(place - starts_.back().node);
    };
    const auto here = place_of(listed.node);
    for (int i = listed.first_link; i < listed.end_link; ++i)
      places_.push_back({here, place_of(around.moved_by(listed.node, lists.links[i].geometry.to_neighbour))});
  }

  void look(const Index* nodes, int count, const Surroundings& around, Scratch& scratch) const {
    for (int i = 0; i < count; ++i) {
      const auto moments = around.moments(nodes[i]);
      moments.store(&scratch.moments[0][i], most_nodes);
      if (!has_graded_cells_) continue;
      scratch.views[i].cell = around.cell(nodes[i]);
      for (int a = 0; a < Axes; ++a) scratch.views[i].cell.along[a].store(&scratch.cells[a][0][i], most_nodes);
    }
    low_mach::NodeView<Axes, Scalar>* first = scratch.views;
    view_(&scratch.moments[0][0], &scratch.cells[0][0][0], most_nodes, count, reinterpret_cast<Scalar*>(first),
          sizeof(Node) / sizeof(Scalar), around.model);
  }

  decltype(LowMachRows<Axes, Scalar>::view) view_;
  bool has_graded_cells_;
  std::vector<Start> starts_;  // of each batch, and then where the last ends
  std::vector<Index> nodes_;
  std::vector<Places> places_;    // of each link
  std::vector<Scratch> scratch_;  // of each thread
};

}  // namespace thermolb::kernels::cpu
