#include "engine/words/bits.hpp"

#include <algorithm>

namespace weft::words {
namespace {

using Bit = weft::Node;

class Blaster {
 public:
  explicit Blaster(CircuitBuilder& builder) : builder_(builder) {}

  Bit not_(Bit a) { return builder_.inverted(a); }
  Bit and_(Bit a, Bit b) { return builder_.gate(2, {a, b}); }
  Bit or_(Bit a, Bit b) { return builder_.gate(1, {a, b}); }
  Bit xor_(Bit a, Bit b) { return a == b ? false_node : and_(or_(a, b), not_(and_(a, b))); }
  Bit any(std::span<const Bit> bits) { return builder_.gate(1, bits); }
  Bit all(std::span<const Bit> bits) { return builder_.gate(bits.size(), bits); }
  Bit majority(Bit a, Bit b, Bit c) { return or_(and_(a, b), and_(or_(a, b), c)); }

  template <class Make>
  static Gates each(std::size_t count, Make make) {
    Gates made;
    for (std::size_t i = 0; i < count; ++i) made.push_back(make(i));
    return made;
  }

  // The third term follows from the others, and lets a solver see it at once.
  Bit select(Bit test, Bit a, Bit b) {
    return a == b ? a : builder_.gate(1, {and_(test, a), and_(not_(test), b), and_(a, b)});
  }
  Gates select(Bit test, const Gates& a, const Gates& b) {
    return each(a.size(), [&](std::size_t i) { return select(test, a[i], b[i]); });
  }

  Gates add(const Gates& a, const Gates& b, bool subtracts) {
    Bit carry = subtracts ? true_node : false_node;
    return each(a.size(), [&](std::size_t i) {
      const Bit other = subtracts ? not_(b[i]) : b[i];
      return xor_(xor_(a[i], other), std::exchange(carry, majority(a[i], other, carry)));
    });
  }

  Bit equal(const Gates& a, const Gates& b) {
    return not_(any(each(a.size(), [&](std::size_t i) { return xor_(a[i], b[i]); })));
  }

  Bit less(std::span<const Bit> a, std::span<const Bit> b, bool is_signed = false) {
    Bit is_less = false_node;
    for (std::size_t i = 0; i < a.size(); ++i)
      is_less = is_signed && i + 1 == a.size() ? majority(a[i], not_(b[i]), is_less)
                                               : majority(not_(a[i]), b[i], is_less);
    return is_less;
  }

  static Gates shifted(const Gates& a, std::ptrdiff_t up, Bit fill) {
    return each(a.size(), [&](std::size_t i) {
      const std::ptrdiff_t from = static_cast<std::ptrdiff_t>(i) - up;
      return from < 0 || from >= std::ssize(a) ? fill : a[static_cast<std::size_t>(from)];
    });
  }

  Gates shift(Op op, Gates a, const Gates& count) {
    const Bit fill = op == Op::signed_shift_right ? a.back() : false_node;
    for (std::size_t i = 0; i < count.size(); ++i) {
      const std::ptrdiff_t distance = std::ptrdiff_t{1} << std::min<std::size_t>(i, 6);
      a = select(count[i], shifted(a, op == Op::shift_left ? distance : -distance, fill), a);
    }
    return a;
  }

  Gates multiply(const Gates& a, const Gates& b) {
    const Gates zero(a.size(), false_node);
    Gates product = zero;
    for (std::size_t i = 0; i < b.size(); ++i)
      product =
          add(product, select(b[i], shifted(a, static_cast<std::ptrdiff_t>(i), false_node), zero),
              false);
    return product;
  }

  // Long division, with one spare bit in the remainder.
  Gates divide(const Gates& a, Gates b, bool wants_remainder) {
    b.push_back(false_node);
    Gates quotient(a.size()), rest(b.size(), false_node);
    for (std::size_t i = a.size(); i-- > 0;) {
      rest = shifted(rest, 1, a[i]);
      quotient[i] = not_(less(rest, b));
      rest = select(quotient[i], add(rest, b, true), rest);
    }
    rest.pop_back();
    return wants_remainder ? rest : quotient;
  }

  static std::span<const Bit> magnitude(const Gates& a) { return std::span(a).first(a.size() - 1); }
  static std::size_t fraction_bits(const Gates& a) { return a.size() == 32 ? 23 : 52; }
  Bit is_nan(const Gates& a) {
    return and_(all(magnitude(a).subspan(fraction_bits(a))),
                any(magnitude(a).first(fraction_bits(a))));
  }
  Bit are_zeros(const Gates& a, const Gates& b) {
    return not_(or_(any(magnitude(a)), any(magnitude(b))));
  }
  Bit float_equal(const Gates& a, const Gates& b) {
    return and_(not_(is_nan(a)), or_(equal(a, b), are_zeros(a, b)));
  }
  Bit float_less(const Gates& a, const Gates& b) {
    const Bit by_sign = select(a.back(), or_(not_(b.back()), less(magnitude(b), magnitude(a))),
                               and_(not_(b.back()), less(magnitude(a), magnitude(b))));
    return and_(by_sign, not_(any(std::array{is_nan(a), is_nan(b), are_zeros(a, b)})));
  }

  Gates float_extreme(Op op, const Gates& a, const Gates& b, Bit either_zero) {
    const Bit is_better = op == Op::float_min ? float_less(b, a) : float_less(a, b);
    return select(any(std::array{is_better, is_nan(a), and_(are_zeros(a, b), either_zero)}), b, a);
  }

  // A subnormal float is a normal double: its highest 1 becomes the hidden bit.
  Gates widen_float(const Gates& a) {
    const auto number = [](std::uint64_t value, std::size_t width) {
      return each(width,
                  [&](std::size_t i) { return (value >> i & 1) != 0 ? true_node : false_node; });
    };
    const auto made_of = [&](std::span<const Bit> fraction, const Gates& exponent) {
      Gates bits(52 - fraction.size(), false_node);
      bits.insert(bits.end(), fraction.begin(), fraction.end());
      bits.insert(bits.end(), exponent.begin(), exponent.end());
      return bits;
    };
    const std::span<const Bit> fraction = magnitude(a).first(23);
    Gates exponent(a.begin() + 23, a.end() - 1);
    const Bit is_special = all(exponent), is_normal = any(exponent);
    exponent.resize(11, false_node);
    Gates small = number(0, 63);
    for (std::size_t top = 0; top < 23; ++top)
      small =
          select(fraction[top], made_of(fraction.first(top), number(1023 - 149 + top, 11)), small);
    Gates wide = select(is_normal,
                        made_of(fraction, select(is_special, number(2047, 11),
                                                 add(exponent, number(1023 - 127, 11), false))),
                        small);
    wide[51] = or_(wide[51], is_nan(a));
    wide.push_back(a.back());
    return wide;
  }

 private:
  CircuitBuilder& builder_;
};

}  // namespace

Gates in_gates(CircuitBuilder& builder, const Node& node, std::span<const Gates* const> operands,
               Bit either_zero) {
  Blaster blaster(builder);
  const Gates &a = *operands[0], &b = *operands[std::min<std::size_t>(1, operands.size() - 1)];
  const auto each = [&](auto make) { return Blaster::each(node.width, make); };
  switch (node.op) {
    case Op::slice:
      return each([&](std::size_t i) { return a[node.offset + i]; });
    case Op::sign_extend:
      return each([&](std::size_t i) { return a[std::min(i, a.size() - 1)]; });
    case Op::widen_float:
      return blaster.widen_float(a);
    case Op::join:
      return each([&](std::size_t i) { return i < b.size() ? b[i] : a[i - b.size()]; });
    case Op::and_:
      return each([&](std::size_t i) { return blaster.and_(a[i], b[i]); });
    case Op::or_:
      return each([&](std::size_t i) { return blaster.or_(a[i], b[i]); });
    case Op::xor_:
      return each([&](std::size_t i) { return blaster.xor_(a[i], b[i]); });
    case Op::add:
    case Op::subtract:
      return blaster.add(a, b, node.op == Op::subtract);
    case Op::multiply:
      return blaster.multiply(a, b);
    case Op::divide:
    case Op::remainder:
      return blaster.divide(a, b, node.op == Op::remainder);
    case Op::float_min:
    case Op::float_max:
      return blaster.float_extreme(node.op, a, b, either_zero);
    case Op::equal:
      return {blaster.equal(a, b)};
    case Op::less:
    case Op::signed_less:
      return {blaster.less(a, b, node.op == Op::signed_less)};
    case Op::float_equal:
      return {blaster.float_equal(a, b)};
    case Op::float_less:
      return {blaster.float_less(a, b)};
    case Op::select:
      return blaster.select(a[0], b, *operands[2]);
    default:
      return blaster.shift(node.op, a, b);
  }
}

}  // namespace weft::words
