// The number types of the physics. `Real` is float or double in a CUDA thread and a vector of them on the CPU;
// `Scalar` is one lane of it. Literals are written 0.5F so that nothing widens a float to double.
#pragma once

#include <cmath>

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
#define THERMOLB_UNROLL _Pragma("GCC unroll 9")
#endif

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

THERMOLB_INLINE float square_root(float x) { return ::sqrtf(x); }
THERMOLB_INLINE double square_root(double x) { return ::sqrt(x); }
THERMOLB_INLINE float logarithm(float x) { return ::logf(x); }
THERMOLB_INLINE double logarithm(double x) { return ::log(x); }
THERMOLB_INLINE float power(float x, float exponent) { return ::expf(exponent * ::logf(x)); }
THERMOLB_INLINE double power(double x, double exponent) { return ::exp(exponent * ::log(x)); }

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
