// What a node stores: its moments after streaming and before the collision.
#pragma once

#include "kernels/common/slab_layout.hpp"
#include "kernels/low_mach/links.hpp"

namespace thermolb::kernels::low_mach {

/// A symmetric tensor less its trace.
template <int Axes, class Real>
struct Traceless {
  Vec<Axes - 1, Real> normal;            // each diagonal entry less the last one
  Vec<Links<Axes>::planes, Real> shear;  // the entry of each plane

  THERMOLB_INLINE Real normal_sum() const {
    Real sum = normal[0];
    THERMOLB_EACH (a, Axes - 2) sum = sum + normal[a + 1];
    return sum;
  }

  THERMOLB_INLINE Real diagonal(int a) const {
    const Real last = constant<Real>(-1.0 / Axes) * normal_sum();
    return a + 1 < Axes ? normal[a] + last : last;
  }

  THERMOLB_INLINE friend Vec<Axes, Real> operator*(const Traceless& tensor, const Vec<Axes, Real>& u) {
    Vec<Axes, Real> product;
    THERMOLB_EACH (a, Axes) product[a] = tensor.diagonal(a) * u[a];
    THERMOLB_EACH (plane, Links<Axes>::planes) {
      const int a = Links<Axes>::first_axis(plane);
      const int b = Links<Axes>::second_axis(plane);
      product[a] = fused(tensor.shear[plane], u[b], product[a]);
      product[b] = fused(tensor.shear[plane], u[a], product[b]);
    }
    return product;
  }
};

/// The traceless part of factor X + (u v + v u) / 2.
template <int Axes, class Real>
THERMOLB_INLINE Traceless<Axes, Real> scaled_plus_product(const Real& factor, const Traceless<Axes, Real>& x,
                                                          const Vec<Axes, Real>& u, const Vec<Axes, Real>& v) {
  const Real last = u[Axes - 1] * v[Axes - 1];
  Traceless<Axes, Real> sum;
  THERMOLB_EACH (a, Axes - 1) sum.normal[a] = fused(factor, x.normal[a], fused(u[a], v[a], -last));
  THERMOLB_EACH (plane, Links<Axes>::planes) {
    const int a = Links<Axes>::first_axis(plane);
    const int b = Links<Axes>::second_axis(plane);
    sum.shear[plane] = fused(Real(0.5F), fused(u[a], v[b], u[b] * v[a]), factor * x.shear[plane]);
  }
  return sum;
}

/// On a large grid a step changes rho and E by less than a float's last bit, so single precision keeps what it rounds
/// away.
template <class Real>
inline constexpr bool keeps_remainders = sizeof(ScalarOf<Real>) == sizeof(float);

template <int Axes, class Real>
struct Moments {
  Real density_excess;           // rho - 1
  Vec<Axes, Real> momentum;      // j
  Traceless<Axes, Real> stress;  // P
  Real energy;                   // E = rho (e - h0) + p0
  Vec<Axes, Real> energy_flux;   // K
  Real remainders;               // no number, but a word of bits: see Remainders

  static constexpr int count = 1 + 3 * Axes + Links<Axes>::planes;  // without the remainders
  static constexpr int energy_index = 2 * Axes + Links<Axes>::planes;
  static constexpr int stored = count + (keeps_remainders<Real> ? 1 : 0);

  /// In the order of memory and of checkpoints.
  THERMOLB_INLINE Real& operator[](int i) { return part(*this, i); }
  THERMOLB_INLINE const Real& operator[](int i) const { return part(*this, i); }

  THERMOLB_INLINE static Moments load(const ScalarOf<Real>* node, int pitch) {
    Moments moments{};
    THERMOLB_EACH (i, stored) moments[i] = RealTraits<Real>::load(node + Offset{i} * pitch);
    return moments;
  }
  THERMOLB_INLINE void store(ScalarOf<Real>* node, int pitch) const {
    THERMOLB_EACH (i, stored) RealTraits<Real>::store(node + Offset{i} * pitch, (*this)[i]);
  }

 private:
  template <class Self>
  THERMOLB_INLINE static auto& part(Self& self, int i) {
    if (i == 0) return self.density_excess;
    if (i <= Axes) return self.momentum[i - 1];
    if (i < 2 * Axes) return self.stress.normal[i - Axes - 1];
    if (i < energy_index) return self.stress.shear[i - 2 * Axes];
    if (i == energy_index) return self.energy;
    return i < count ? self.energy_flux[i - energy_index - 1] : self.remainders;
  }
};

/// What rho and E lack of their true values. One word holds the leading 16 bits of each of the two floats.
template <class Real>
struct Remainders {
  Real density, energy;

  THERMOLB_INLINE static Remainders unpack(const Real& word) {
    return {float_of(bits_of(word) & leading), float_of(bits_of(word) << 16)};
  }
  THERMOLB_INLINE Real pack() const {
    return float_of(((bits_of(density) + half_unit) & leading) | ((bits_of(energy) + half_unit) >> 16));
  }

 private:
  static constexpr std::uint32_t leading = 0xffff0000, half_unit = 0x8000;
};

}  // namespace thermolb::kernels::low_mach
