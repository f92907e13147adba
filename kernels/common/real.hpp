// The number types of the physics. `Real` is float or double in a CUDA thread and a vector of them on the CPU;
// `Scalar` is one lane of it. Literals are written 0.5F so that nothing widens a float to double.
#pragma once

#include <cmath>
#include <cstdint>

// Always inlined: the CPU kernels are compiled once for each instruction set, and the linker must never be left to
// choose between their copies of a function.
#ifdef __CUDACC__
#define THERMOLB_INLINE __host__ __device__ __forceinline__
#else
#define THERMOLB_INLINE [[gnu::always_inline]] inline
#endif

#ifdef __CUDA_ARCH__
#define THERMOLB_UNROLL _Pragma("unroll")
#elif defined(__CUDACC__)
#define THERMOLB_UNROLL
#else
#define THERMOLB_UNROLL _Pragma("GCC unroll 18")
#endif

/// No turn of the loop that follows reads what another writes.
#if defined(__CUDACC__) || defined(__clang__)
#define THERMOLB_INDEPENDENT
#else
#define THERMOLB_INDEPENDENT _Pragma("GCC ivdep")
#endif

/// A loop that the compiler unrolls, so that its index is a constant in each copy.
#define THERMOLB_EACH(index, count) \
  THERMOLB_UNROLL                   \
  for (int index = 0; index < (count); ++index) /* NOLINT(bugprone-macro-parentheses) */

namespace thermolb::kernels {

template <class Real>
struct RealTraits {
  using Scalar = Real;
  THERMOLB_INLINE static Real load(const Scalar* from) { return *from; }
  THERMOLB_INLINE static void store(Scalar* to, Real value) { *to = value; }
};

template <class Real>
using ScalarOf = typename RealTraits<Real>::Scalar;

/// A constant, rounded at compile time to the precision of Real.
template <class Real>
THERMOLB_INLINE constexpr ScalarOf<Real> constant(double value) {
  return static_cast<ScalarOf<Real>>(value);
}

/// a b + c, with one rounding wherever nodes are stepped. The low-Mach kernels leave no fusing to the compiler, which
/// might choose differently for each depth of a pass.
#ifdef __CUDA_ARCH__
THERMOLB_INLINE float fused(float a, float b, float c) { return __fmaf_rn(a, b, c); }
THERMOLB_INLINE double fused(double a, double b, double c) { return __fma_rn(a, b, c); }
THERMOLB_INLINE std::uint32_t bits_of(float x) { return __float_as_uint(x); }
THERMOLB_INLINE float float_of(std::uint32_t bits) { return __uint_as_float(bits); }
#else
THERMOLB_INLINE float fused(float a, float b, float c) { return a * b + c; }
THERMOLB_INLINE double fused(double a, double b, double c) { return a * b + c; }
THERMOLB_INLINE std::uint32_t bits_of(float x) { return __builtin_bit_cast(std::uint32_t, x); }
THERMOLB_INLINE float float_of(std::uint32_t bits) { return __builtin_bit_cast(float, bits); }
#endif

/// It reads both before it chooses. A choice between two addresses would take a GPU's values out of its registers.
template <class Value>
THERMOLB_INLINE Value chosen(bool is_first, Value first, Value second) {
  return is_first ? first : second;
}

THERMOLB_INLINE float square_root(float x) { return ::sqrtf(x); }
THERMOLB_INLINE double square_root(double x) { return ::sqrt(x); }
THERMOLB_INLINE float within_one(float x) { return x < -1 ? -1 : x > 1 ? 1 : x; }
THERMOLB_INLINE double within_one(double x) { return x < -1 ? -1 : x > 1 ? 1 : x; }
THERMOLB_INLINE float logarithm(float x) { return ::logf(x); }
THERMOLB_INLINE double logarithm(double x) { return ::log(x); }
THERMOLB_INLINE float power(float x, float exponent) { return ::expf(exponent * ::logf(x)); }
THERMOLB_INLINE double power(double x, double exponent) { return ::exp(exponent * ::log(x)); }

/// One part for each axis, or each of anything else that loops unroll over.
template <int Size, class Real>
struct Vec {
  Real part[Size];

  THERMOLB_INLINE Real& operator[](int i) { return part[i]; }
  THERMOLB_INLINE const Real& operator[](int i) const { return part[i]; }

  THERMOLB_INLINE friend Real dot(const Vec& a, const Vec& b) {
    Real sum = a[0] * b[0];
    THERMOLB_UNROLL
    for (int i = 1; i < Size; ++i) sum = fused(a[i], b[i], sum);
    return sum;
  }
};

/// The first parts of an array, in another type.
template <int Size, class Real, class Array>
Vec<Size, Real> parts_of(const Array& all) {
  Vec<Size, Real> parts{};
  for (int i = 0; i < Size; ++i) parts[i] = static_cast<Real>(all[i]);
  return parts;
}

template <class Real>
struct Vec2 {
  Real x, y;

  THERMOLB_INLINE friend Vec2 operator+(const Vec2& a, const Vec2& b) { return {a.x + b.x, a.y + b.y}; }
  THERMOLB_INLINE friend Vec2 operator-(const Vec2& a, const Vec2& b) { return {a.x - b.x, a.y - b.y}; }
  THERMOLB_INLINE friend Vec2 operator-(const Vec2& a) { return {-a.x, -a.y}; }
  THERMOLB_INLINE friend Vec2 operator*(const Real& factor, const Vec2& a) { return {factor * a.x, factor * a.y}; }
  THERMOLB_INLINE friend Real dot(const Vec2& a, const Vec2& b) { return a.x * b.x + a.y * b.y; }
};

template <class Real, class From>
THERMOLB_INLINE Vec2<Real> convert(const Vec2<From>& v) {
  return {static_cast<ScalarOf<Real>>(v.x), static_cast<ScalarOf<Real>>(v.y)};
}

}  // namespace thermolb::kernels
