#pragma once
// Eight 32-bit or four 64-bit numbers, held in the processor's own vectors.
//
// On 128-bit hardware GCC compares 256-bit vectors a lane at a time, and keeps those that a loop
// carries in memory, which is several times slower than two halves. So every operation is written
// for the whole and for the halves, and the optimiser drops one of the two.
#include <cstdint>
#include <type_traits>

#include "support/index.hpp"

#define LONGWAVE_LAMBDA __attribute__((always_inline))
#define LONGWAVE_INLINE LONGWAVE_LAMBDA inline

namespace longwave::simd {

/// Returns true, which the optimiser can learn only from `assume_wide`.
__attribute__((const)) bool opaque_truth() noexcept;

#ifdef __clang__
LONGWAVE_INLINE void assume_wide() {}
constexpr bool wide() { return true; }  // Clang splits wide vectors well by itself.
#elif defined(__x86_64__) && !defined(__SANITIZE_ADDRESS__)
__attribute__((noipa)) bool opaque_truth() noexcept;
LONGWAVE_INLINE void assume_wide() {
  if (!opaque_truth()) __builtin_unreachable();
}
/// Whether this code has been inlined after `assume_wide`. Either answer gives the same results.
LONGWAVE_INLINE bool wide() {
  const bool truth = opaque_truth();
  return __builtin_constant_p(truth) != 0;
}
#else
LONGWAVE_INLINE void assume_wide() {}
constexpr bool wide() { return false; }
#endif

template <class Scalar>
struct Lanes {
  static constexpr Index kCount = 32 / sizeof(Scalar);
  using Whole __attribute__((vector_size(32), aligned(16))) = Scalar;
  using Half __attribute__((vector_size(16))) = Scalar;
  /// What a comparison gives: all of a lane's bits are set where it holds.
  using Mask = Lanes<std::conditional_t<sizeof(Scalar) == 4, std::int32_t, std::int64_t>>;

  union {
    Whole whole;
    Half halves[2];  // NOLINT(*-avoid-c-arrays): std::array would drop the vector attribute
  };

  Lanes() = default;
  /// The same value in every lane.
  LONGWAVE_INLINE Lanes(Scalar value) {  // NOLINT(*-explicit-*): scalars mix with vectors
    if (wide()) {
      whole = value - Whole{};
    } else {
      halves[0] = value - Half{};
      halves[1] = value - Half{};
    }
  }
  LONGWAVE_INLINE Lanes(Scalar a, Scalar b, Scalar c, Scalar d) {
    static_assert(kCount == 4);
    if (wide()) {
      whole = Whole{a, b, c, d};
    } else {
      halves[0] = Half{a, b};
      halves[1] = Half{c, d};
    }
  }
  LONGWAVE_INLINE Lanes(Scalar a, Scalar b, Scalar c, Scalar d, Scalar e, Scalar f, Scalar g,
                        Scalar h) {
    static_assert(kCount == 8);
    if (wide()) {
      whole = Whole{a, b, c, d, e, f, g, h};
    } else {
      halves[0] = Half{a, b, c, d};
      halves[1] = Half{e, f, g, h};
    }
  }
  /// The same bits, read as another type.
  template <class Other>
  LONGWAVE_INLINE explicit Lanes(const Lanes<Other>& other) {
    if (wide()) {
      whole = (Whole)other.whole;
    } else {
      halves[0] = (Half)other.halves[0];
      halves[1] = (Half)other.halves[1];
    }
  }

  LONGWAVE_INLINE Scalar operator[](Index lane) const {
    if (wide()) return whole[lane];
    return lane < kCount / 2 ? halves[0][lane] : halves[1][lane - kCount / 2];
  }
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and operators
#define LONGWAVE_OPERATOR(Result, op)                                         \
  LONGWAVE_INLINE friend Result operator op(const Lanes& a, const Lanes& b) { \
    Result out;                                                               \
    if (wide()) {                                                             \
      out.whole = (typename Result::Whole)(a.whole op b.whole);               \
    } else {                                                                  \
      out.halves[0] = (typename Result::Half)(a.halves[0] op b.halves[0]);    \
      out.halves[1] = (typename Result::Half)(a.halves[1] op b.halves[1]);    \
    }                                                                         \
    return out;                                                               \
  }
#define LONGWAVE_ARITHMETIC(op) \
  LONGWAVE_OPERATOR(Lanes, op)  \
  LONGWAVE_INLINE Lanes& operator op## = (const Lanes& other) { return *this = *this op other; }

  LONGWAVE_ARITHMETIC(+)
  LONGWAVE_ARITHMETIC(-)
  LONGWAVE_ARITHMETIC(*)
  LONGWAVE_ARITHMETIC(/)
  LONGWAVE_ARITHMETIC(&)
  LONGWAVE_ARITHMETIC(|)
  LONGWAVE_ARITHMETIC(^)
  LONGWAVE_ARITHMETIC(<<)
  LONGWAVE_ARITHMETIC(>>)
  LONGWAVE_OPERATOR(Mask, <)
  LONGWAVE_OPERATOR(Mask, >)
  LONGWAVE_OPERATOR(Mask, <=)
  LONGWAVE_OPERATOR(Mask, >=)
  LONGWAVE_OPERATOR(Mask, ==)
  LONGWAVE_OPERATOR(Mask, !=)
#undef LONGWAVE_ARITHMETIC
#undef LONGWAVE_OPERATOR
  // NOLINTEND(bugprone-macro-parentheses)
  LONGWAVE_INLINE Lanes operator-() const { return *this * Scalar(-1); }
};

/// `yes` in the lanes where a comparison's `mask` holds, and `no` in the others.
template <class Scalar>
LONGWAVE_INLINE Lanes<Scalar> select(const typename Lanes<Scalar>::Mask& mask,
                                     const Lanes<Scalar>& yes, const Lanes<Scalar>& no) {
  Lanes<Scalar> out;
  if (wide()) {
    out.whole = mask.whole ? yes.whole : no.whole;
  } else {
    out.halves[0] = mask.halves[0] ? yes.halves[0] : no.halves[0];
    out.halves[1] = mask.halves[1] ? yes.halves[1] : no.halves[1];
  }
  return out;
}

/// Each lane's value, converted to another type of the same size.
template <class To, class From>
LONGWAVE_INLINE Lanes<To> convert(const Lanes<From>& from) {
  Lanes<To> out;
  if (wide()) {
    out.whole = __builtin_convertvector(from.whole, typename Lanes<To>::Whole);
  } else {
    out.halves[0] = __builtin_convertvector(from.halves[0], typename Lanes<To>::Half);
    out.halves[1] = __builtin_convertvector(from.halves[1], typename Lanes<To>::Half);
  }
  return out;
}

// Typed accesses, unlike memcpy, cannot alias a loop's pointers and force them to be reloaded.
template <class Scalar>
struct Unaligned {
  using Whole __attribute__((vector_size(32), aligned(alignof(Scalar)))) = Scalar;
  using Half __attribute__((vector_size(16), aligned(alignof(Scalar)))) = Scalar;
};

template <class Scalar>
LONGWAVE_INLINE Lanes<Scalar> load(const Scalar* from) {
  Lanes<Scalar> out;
  if (wide()) {
    out.whole = *reinterpret_cast<const typename Unaligned<Scalar>::Whole*>(from);
  } else {
    out.halves[0] = reinterpret_cast<const typename Unaligned<Scalar>::Half*>(from)[0];
    out.halves[1] = reinterpret_cast<const typename Unaligned<Scalar>::Half*>(from)[1];
  }
  return out;
}

template <class Scalar>
LONGWAVE_INLINE void store(Scalar* to, const Lanes<Scalar>& value) {
  if (wide()) {
    *reinterpret_cast<typename Unaligned<Scalar>::Whole*>(to) = value.whole;
  } else {
    reinterpret_cast<typename Unaligned<Scalar>::Half*>(to)[0] = value.halves[0];
    reinterpret_cast<typename Unaligned<Scalar>::Half*>(to)[1] = value.halves[1];
  }
}

}  // namespace longwave::simd
