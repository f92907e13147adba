// The back end for either scheme. Besides what stepping.cuh asks of it, a Scheme has:
//   axes                                      of its grid
//   observer(state, spare, window, stream)    an Observer that can see the window's nodes
//   make_lists(lattice, halos, stream)        its BoundaryPass, or null
//   Heat, measure_heat(state, slots, stream)  the heat that enters at each slot
#pragma once

#include "kernels/backend/metric_arrays.hpp"
#include "kernels/cuda/anderson_history.cuh"
#include "kernels/cuda/cuda_backend.hpp"
#include "kernels/cuda/diagnostics.cuh"
#include "kernels/cuda/stepping.cuh"

namespace thermolb::kernels::cuda {

/// Each call chooses the card, for the caller may have changed threads, or used another card since.
template <class Scalar, class Scheme>
class CudaBackend final : public Backend {
 public:
  CudaBackend(Lattice lattice, HaloExchange* halos, int card)
      : card_(card),
        lattice_(std::move(lattice)),
        grid_(lattice_.grid),
        metric_(lattice_, compute_),
        scheme_(lattice_, metric_.view(), compute_),
        boundary_pass_(scheme_.make_lists(lattice_, halos, compute_)),
        stepping_(grid_, scheme_, boundary_pass_ && boundary_pass_->acts() ? boundary_pass_.get() : nullptr, halos,
                  compute_, [this] { integrate_flows(); }),
        solid_(lattice_.solid, compute_),
        materials_(lattice_.materials, compute_),
        slot_order_(lattice_.slot_order, compute_),
        first_slot_(lattice_.first_slot, compute_),
        integrated_ranges_(lattice_.integrated_ranges, compute_),
        slots_(lattice_.first_slot.back()),
        row_totals_(grid_.rows()),
        ranges_(lattice_.first_slot.size() - 1) {
    lattice_.wall_lists = {};  // they are on the card
    lattice_.boundary = {};
  }

  ~CudaBackend() override {
    Release<cudaSetDevice>{}(card_);
    for (const Stream* stream : {&compute_, &output_}) Release<cudaStreamSynchronize>{}(stream->get());
  }

  void load_row(int row, std::span<const double> values) override {
    use_card(card_);
    std::vector<Scalar> lines(grid_.row_stride());
    lattice_.lay_out_row(values, lines.data());
    stepping_.current().upload(grid_.node(0, row), lines, compute_);
  }

  void finish_loading(std::int64_t step) override {
    use_card(card_);
    if (boundary_pass_) boundary_pass_->set_step(step);
    stepping_.refresh();
  }

  HostArray state() override {
    use_card(card_);
    const std::size_t width = grid_.columns() * sizeof(Scalar);
    const Offset size = Offset{grid_.rows()} * grid_.values * grid_.columns();
    const std::shared_ptr<std::byte> memory(new std::byte[size * sizeof(Scalar)], std::default_delete<std::byte[]>());
    for (int value = 0; value < grid_.values; ++value) {
      check(cudaMemcpy2DAsync(memory.get() + value * width, grid_.values * width,
                              current() + grid_.node(0, 0) + lattice_.line(value), grid_.row_stride() * sizeof(Scalar),
                              width, grid_.rows(), cudaMemcpyDeviceToHost, compute_.get()),
            "copy the state to the host");
    }
    wait();
    return HostArray(memory, size, sizeof(Scalar));
  }

  Pass choose_pass(Pass wanted) override {
    use_card(card_);
    return stepping_.choose_pass(wanted);
  }
  void use(Pass pass) override {
    use_card(card_);
    stepping_.use(pass);
  }
  void advance(std::int64_t steps) override {
    use_card(card_);
    stepping_.advance(steps);
  }
  void wait() override {
    use_card(card_);
    finish(compute_);
  }

  void exchange_radiation() override {
    use_card(card_);
    boundary_pass_->exchange_radiation(current());
  }
  std::vector<double> radiation() override {
    use_card(card_);
    return boundary_pass_->radiation();
  }
  void load_radiation(std::span<const double> fluxes) override {
    use_card(card_);
    boundary_pass_->load_radiation(fluxes);
  }

  void watch(std::int64_t step) override {
    use_card(card_);
    look(view(whole()), step);
  }

  void set_probes(std::vector<Index> nodes) override {
    use_card(card_);
    probe_nodes_ = DeviceArray<Index>(nodes, compute_);
    probes_ = Report<Scalar>(nodes.size() * View::components);
  }

  Measurement measure(std::int64_t step) override {
    use_card(card_);
    const View all = view(whole());
    look(all, step);
    launch(probe_kernel<Scalar, View>, list_of(probe_nodes_.size()), compute_, all, probe_nodes_.data(),
           static_cast<int>(probe_nodes_.size()), probes_.on_device());
    fill_slots();
    launch(range_sums_kernel<Heat>, {block_size, static_cast<int>(ranges_.fetched().size()), 1}, compute_,
           slots_.data(), slot_order_.data(), first_slot_.data(), ranges_.on_device());
    look_.fetch(compute_);
    probes_.fetch(compute_);
    ranges_.fetch(compute_);
    integrals_.fetch(compute_);
    wait();

    const auto& [sums, seen_at] = look_.fetched().front();
    Measurement measurement;
    measurement.totals = {
        sums.mass_excess.value(), sums.pressure.value(), sums.temperature.value(), sums.kinetic_energy.value(), {},
        sums.broken_nodes,        sums.broken_at,        sums.broken_components};
    for (int i = 0; i < volume_integrals; ++i) measurement.totals.integral[i] = sums.integral[i].value();
    measurement.step = seen_at;
    for (const auto& sum : ranges_.fetched()) measurement.sums.push_back(sum.value());
    measurement.integrals.assign(integrals_.fetched().begin(), integrals_.fetched().end());
    measurement.probes.assign(probes_.fetched().begin(), probes_.fetched().end());
    return measurement;
  }

  void load_integrals(std::span<const double> values) override {
    use_card(card_);
    integrals_.load(values, compute_);
  }

  std::vector<double> slot_heat() override {
    use_card(card_);
    fill_slots();
    const auto heat = slots_.download(0, slots_.size(), compute_);
    return {heat.begin(), heat.end()};
  }

  HostArray observe(const Window& window) override {
    use_card(card_);
    const std::size_t size = window.nodes() * View::components;
    if (size == 0) return HostArray(nullptr, 0, sizeof(Scalar));
    // A volume is packed into the spare copy of the state, for the card may have no room for a third array. The steps
    // must then wait until it has left.
    constexpr bool borrows = Scheme::axes == 3;
    if (!borrows && packed_.size() < size) {
      finish(output_);
      packed_ = {};
      packed_ = DeviceArray<Scalar>(size);
    }
    const auto memory = pinned_.take(size * sizeof(Scalar));
    Scalar* packed = borrows ? stepping_.spare() : packed_.data();
    follow(compute_, output_);  // the last snapshot must have left
    launch(window_kernel<Scalar, View>, window.count, compute_, view(window), window, packed);

    follow(output_, compute_);
    copy(memory.get(), packed, size * sizeof(Scalar), cudaMemcpyDeviceToHost, output_);
    if (borrows) follow(compute_, output_);
    if (borrows && solid_.size() > 0)  // no pass would clear the solid nodes
      check(cudaMemsetAsync(packed, 0, size * sizeof(Scalar), compute_.get()), "clear the spare copy");
    // Another thread may be the one that waits for the event, or lets go of it.
    const std::shared_ptr<Event> arrived(new Event(mark(output_)), [card = card_](const Event* event) {
      Release<cudaSetDevice>{}(card);
      delete event;
    });
    return HostArray(memory, size, sizeof(Scalar), [arrived, card = card_] {
      use_card(card);
      check(cudaEventSynchronize(arrived->get()), "deliver a snapshot");
    });
  }

  void add_to_sums(const Scaling& scaling) override {
    use_card(card_);
    launch(sums_kernel<View>, grid_.nodes, compute_, view(whole()), scaling, all_sums().data());
  }
  void load_sums(int row, std::span<const double> values) override {
    use_card(card_);
    all_sums().upload(row * values.size(), values, compute_);
  }
  std::vector<double> sums(int first_row, int rows) override {
    use_card(card_);
    const std::size_t in_row = summed_count(Scheme::axes) * grid_.columns();
    return all_sums().download(first_row * in_row, rows * in_row, compute_);
  }

  std::unique_ptr<AndersonHistory> make_anderson_history(int depth) override {
    use_card(card_);
    return cuda::make_anderson_history<Scalar>(
        lattice_, compute_, [this] { return current(); }, depth);
  }

 private:
  using Heat = typename Scheme::Heat;
  using View = FluidView<Scheme::axes, Scalar, typename Scheme::Observer>;

  Scalar* current() const { return stepping_.current().data(); }
  Window whole() const { return {.count = grid_.nodes}; }
  View view(const Window& window) const {
    return {scheme_.observer(current(), stepping_.spare(), window, compute_), solid_.data(), grid_, current(),
            materials_.data()};
  }

  void fill_slots() const {
    scheme_.measure_heat(current(), slots_.data(), compute_);
    if constexpr (std::is_same_v<Heat, Scalar>) {
      if (boundary_pass_) boundary_pass_->measure(current(), slots_.data());
    }
  }

  void integrate_flows() const {
    if constexpr (std::is_same_v<Heat, Scalar> && Scheme::marches) {
      if (integrated_ranges_.size() == 0) return;
      scheme_.measure_heat(current(), slots_.data(), compute_);
      boundary_pass_->measure_flows(slots_.data());
      launch(integrals_kernel<Heat>, {block_size, static_cast<int>(integrated_ranges_.size()), 1}, compute_,
             slots_.data(), slot_order_.data(), first_slot_.data(), integrated_ranges_.data(), integrals_.on_device());
    }
  }

  void look(const View& all, std::int64_t step) const {
    launch(row_totals_kernel<Scalar, View>, {block_size, grid_.nodes[1], grid_.nodes[2]}, compute_, all, metric_.view(),
           row_totals_.data());
    launch(look_kernel<Scalar>, list_of(block_size), compute_, row_totals_.data(), grid_.rows(), step,
           look_.on_device());
  }

  const DeviceArray<double>& all_sums() {
    if (sums_.size() == 0) sums_ = DeviceArray<double>(whole().nodes() * summed_count(Scheme::axes));
    return sums_;
  }

  int card_;
  Lattice lattice_;
  SlabLayout grid_;
  Stream compute_ = make_stream(), output_ = make_stream();
  MetricArrays<Scalar, DeviceArray> metric_;
  Scheme scheme_;
  std::unique_ptr<BoundaryPass<Scalar>> boundary_pass_;
  Stepping<Scalar, Scheme> stepping_;
  DeviceArray<std::uint8_t> solid_;
  DeviceArray<low_mach::Material> materials_;
  DeviceArray<int> slot_order_, first_slot_, integrated_ranges_;
  DeviceArray<Index> probe_nodes_;
  DeviceArray<Heat> slots_;
  DeviceArray<Totals<Compensated<Scalar>>> row_totals_;
  Report<Look<Scalar>> look_{1};
  Report<Compensated<Heat>> ranges_;
  Report<Scalar> probes_{0};
  Report<double> integrals_{integrated_ranges_.size()};

  DeviceArray<Scalar> packed_;
  DeviceArray<double> sums_;
  BlockPool pinned_{allocate_pinned};
};

template <class Scalar, class Scheme>
std::unique_ptr<Backend> make_on_card(Lattice lattice, HaloExchange* halos, int card) {
  use_card(card);
  return std::make_unique<CudaBackend<Scalar, Scheme>>(std::move(lattice), halos, card);
}

}  // namespace thermolb::kernels::cuda
