// A vector of floats or doubles, as wide as the instruction set that this file is compiled for.
#pragma once

#ifdef __SSE2__
#include <immintrin.h>
#endif

#include "kernels/common/real.hpp"

namespace thermolb::kernels {

#if defined(__AVX512F__)
inline constexpr int vector_bytes = 64;
#elif defined(__AVX2__)
inline constexpr int vector_bytes = 32;
#else
inline constexpr int vector_bytes = 16;
#endif

template <class Scalar, int Bytes = vector_bytes>
struct Lanes {
  static constexpr int count = Bytes / sizeof(Scalar);
  typedef Scalar Native __attribute__((vector_size(Bytes)));  // NOLINT(modernize-use-using): GCC needs the typedef
  mutable Native v;  // GCC 12 keeps const aggregates in memory, unless they have a mutable member

  Lanes() = default;
  THERMOLB_INLINE Lanes(Scalar all) : v(all - Native{}) {}  // implicit, so that formulas can mix in scalars
  THERMOLB_INLINE static Lanes of(Native native) {
    Lanes lanes;
    lanes.v = native;
    return lanes;
  }

  THERMOLB_INLINE friend Lanes operator+(const Lanes& a, const Lanes& b) { return of(a.v + b.v); }
  THERMOLB_INLINE friend Lanes operator-(const Lanes& a, const Lanes& b) { return of(a.v - b.v); }
  THERMOLB_INLINE friend Lanes operator*(const Lanes& a, const Lanes& b) { return of(a.v * b.v); }
  THERMOLB_INLINE friend Lanes operator/(const Lanes& a, const Lanes& b) { return of(a.v / b.v); }
  THERMOLB_INLINE friend Lanes operator-(const Lanes& a) { return of(-a.v); }

  THERMOLB_INLINE friend Lanes fused(const Lanes& a, const Lanes& b, const Lanes& c) {
    [[maybe_unused]] constexpr bool single = sizeof(Scalar) == sizeof(float);
#if defined(__AVX512F__)
    if constexpr (single)
      return of(_mm512_fmadd_ps(a.v, b.v, c.v));
    else
      return of(_mm512_fmadd_pd(a.v, b.v, c.v));
#elif defined(__AVX2__)
    if constexpr (single)
      return of(_mm256_fmadd_ps(a.v, b.v, c.v));
    else
      return of(_mm256_fmadd_pd(a.v, b.v, c.v));
#else
    return a * b + c;
#endif
  }

  THERMOLB_INLINE friend Lanes square_root(Lanes a) {
    constexpr bool single = sizeof(Scalar) == sizeof(float);
#if defined(__AVX512F__)
    if constexpr (single)
      return of(_mm512_maskz_sqrt_ps(0xffff, a.v));
    else
      return of(_mm512_maskz_sqrt_pd(0xff, a.v));
#elif defined(__AVX2__)
    if constexpr (single)
      return of(_mm256_sqrt_ps(a.v));
    else
      return of(_mm256_sqrt_pd(a.v));
#elif defined(__SSE2__)
    if constexpr (single)
      return of(_mm_sqrt_ps(a.v));
    else
      return of(_mm_sqrt_pd(a.v));
#else
    for (int i = 0; i < count; ++i) a.v[i] = single ? ::sqrtf(a.v[i]) : ::sqrt(a.v[i]);
    return a;
#endif
  }

  THERMOLB_INLINE friend Lanes within_one(const Lanes& a) {
    const Native one = Lanes(1).v;
    const Native below = a.v > one ? one : a.v;
    return of(below < -one ? -one : below);
  }

  // Lane by lane and out of line, so that the fluids which do not call them keep their registers.
  [[gnu::noinline, gnu::cold]] friend Lanes logarithm(Lanes a) {
    for (int i = 0; i < count; ++i) a.v[i] = kernels::logarithm(a.v[i]);
    return a;
  }
  [[gnu::noinline, gnu::cold]] friend Lanes power(Lanes a, Scalar exponent) {
    for (int i = 0; i < count; ++i) a.v[i] = kernels::power(a.v[i], exponent);
    return a;
  }
};

using LaneBits = std::uint32_t __attribute__((vector_size(vector_bytes)));

/// The lanes of floats as integers.
struct BitLanes {
  mutable LaneBits v;

  THERMOLB_INLINE friend BitLanes operator+(const BitLanes& a, std::uint32_t b) { return {a.v + b}; }
  THERMOLB_INLINE friend BitLanes operator&(const BitLanes& a, std::uint32_t b) { return {a.v & b}; }
  THERMOLB_INLINE friend BitLanes operator|(const BitLanes& a, const BitLanes& b) { return {a.v | b.v}; }
  THERMOLB_INLINE friend BitLanes operator<<(const BitLanes& a, int places) { return {a.v << places}; }
  THERMOLB_INLINE friend BitLanes operator>>(const BitLanes& a, int places) { return {a.v >> places}; }
};

THERMOLB_INLINE BitLanes bits_of(const Lanes<float>& x) { return {reinterpret_cast<LaneBits>(x.v)}; }
THERMOLB_INLINE Lanes<float> float_of(const BitLanes& bits) {
  return Lanes<float>::of(reinterpret_cast<Lanes<float>::Native>(bits.v));
}

template <class Lane, int Bytes>
struct RealTraits<Lanes<Lane, Bytes>> {
  using Scalar = Lane;
  using Real = Lanes<Lane, Bytes>;
  typedef Scalar Unaligned __attribute__((vector_size(Bytes), aligned(sizeof(Scalar))));  // NOLINT(modernize-use-using)

  THERMOLB_INLINE static Real load(const Scalar* from) { return Real::of(*reinterpret_cast<const Unaligned*>(from)); }
  THERMOLB_INLINE static void store(Scalar* to, const Real& value) { *reinterpret_cast<Unaligned*>(to) = value.v; }
};

}  // namespace thermolb::kernels
