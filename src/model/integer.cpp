#include "vasco/integer.hpp"

#include <gmp.h>

#include <cmath>
#include <cstring>
#include <limits>
#include <numeric>
#include <ostream>
#include <stdexcept>

namespace vasco {
namespace {

static_assert(sizeof(long) == sizeof(std::int64_t) && sizeof(mp_limb_t) == sizeof(std::int64_t));

mpz_ptr number_at(std::int64_t word) {
  return reinterpret_cast<mpz_ptr>(word - 1);  // NOLINT(performance-no-int-to-ptr): the word is a tagged address
}

// Takes over `value`. A value that fits a word is never left on the heap, so each has one representation.
std::int64_t adopt(mpz_ptr value) {
  std::int64_t word = 0;
  if (mpz_fits_slong_p(value) != 0 && !__builtin_mul_overflow(mpz_get_si(value), 2, &word)) {
    mpz_clear(value);
    return word;
  }
  return reinterpret_cast<std::int64_t>(new __mpz_struct(*value)) + 1;
}

}  // namespace

// Any Integer as a read-only GMP number, without allocation.
struct Integer::View {
  explicit View(const Integer& value) {
    if (value.is_small()) {
      limb = static_cast<mp_limb_t>(std::abs(value.small()));
      number = mpz_roinit_n(&storage, &limb, value.sign());
    } else {
      number = number_at(value.word_);
    }
  }
  mp_limb_t limb = 0;
  __mpz_struct storage{};
  mpz_srcptr number = nullptr;
};

std::int64_t Integer::widen(std::uint64_t bits, bool negative) {
  mpz_t value;
  mpz_init_set_ui(value, negative ? ~bits + 1 : bits);
  if (negative) mpz_neg(value, value);
  return adopt(value);
}

Integer Integer::slow(Op op, const Integer& a, const Integer& b) {
  if (op == Op::div && b.is_zero()) throw std::domain_error("division by zero");
  const View x(a);
  const View y(b);
  mpz_t result;
  mpz_init(result);
  switch (op) {
    case Op::add: mpz_add(result, x.number, y.number); break;
    case Op::sub: mpz_sub(result, x.number, y.number); break;
    case Op::mul: mpz_mul(result, x.number, y.number); break;
    case Op::div: mpz_fdiv_q(result, x.number, y.number); break;
    case Op::gcd: mpz_gcd(result, x.number, y.number); break;
  }
  return raw(adopt(result));
}

int Integer::compare(const Integer& a, const Integer& b) {
  const int order = mpz_cmp(View(a).number, View(b).number);
  return int{order > 0} - int{order < 0};
}

std::int64_t Integer::clone() const {
  mpz_t copy;
  mpz_init_set(copy, number_at(word_));
  return adopt(copy);
}

void Integer::release() noexcept {
  mpz_clear(number_at(word_));
  delete number_at(std::exchange(word_, 0));
}

double Integer::big_to_double() const {
  constexpr std::size_t kMostBits = 1000;
  if (mpz_sizeinbase(number_at(word_), 2) > kMostBits) return std::ldexp(sign(), kMostBits);
  return mpz_get_d(number_at(word_));
}

std::size_t Integer::big_hash() const { return mpz_fdiv_ui(number_at(word_), (1UL << 61U) - 1); }

std::optional<Integer> Integer::parse(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  if (text.empty()) return std::nullopt;
  std::uint64_t word = 0;
  for (const char c : text) {
    if (c < '0' || c > '9') return std::nullopt;
    word = word * 10 + static_cast<std::uint64_t>(c - '0');
  }
  if (text.size() <= std::numeric_limits<std::int64_t>::digits10) return negative ? -Integer(word) : Integer(word);
  mpz_t value;
  mpz_init_set_str(value, std::string(text).c_str(), 10);
  if (negative) mpz_neg(value, value);
  return raw(adopt(value));
}

std::string Integer::str() const {
  if (is_small()) return std::to_string(small());
  std::string text(mpz_sizeinbase(number_at(word_), 10) + 2, '\0');
  mpz_get_str(text.data(), 10, number_at(word_));
  text.resize(std::strlen(text.c_str()));
  return text;
}

Integer gcd(const Integer& a, const Integer& b) {
  return Integer::both_small(a, b) ? Integer(std::gcd(a.small(), b.small())) : Integer::slow(Integer::Op::gcd, a, b);
}

Integer power(Integer base, std::uint64_t exponent) {
  Integer result = 1;
  for (; exponent > 0; exponent /= 2) {
    if (exponent % 2 == 1) result *= base;
    if (exponent > 1) base *= base;
  }
  return result;
}

std::ostream& operator<<(std::ostream& out, const Integer& value) { return out << value.str(); }

}  // namespace vasco
