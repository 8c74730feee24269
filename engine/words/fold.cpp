// The identities by which the graph simplifies a node as it is made. Each holds bit for bit.
#include <algorithm>

#include "engine/words/graph.hpp"

namespace weft::words {
namespace {

bool commutes(Op op) {
  return is_bitwise(op) || op == Op::add || op == Op::multiply || op == Op::equal ||
         op == Op::float_equal;
}

std::uint8_t narrow(unsigned number) { return static_cast<std::uint8_t>(number); }

}  // namespace

// The width of the lower part, if either is joined; otherwise 0.
unsigned Graph::seam_of(const Word& a, const Word& b) const {
  return is(a, Op::join) ? operand(a, 1).width : is(b, Op::join) ? operand(b, 1).width : 0;
}

bool Graph::are_extended_alike(const Word& a, const Word& b) const {
  return ((is(a, Op::sign_extend) && is(b, Op::sign_extend)) ||
          (is(a, Op::widen_float) && is(b, Op::widen_float))) &&
         operand(a, 0).width == operand(b, 0).width;
}

Word Graph::slice(const Word& word, unsigned offset, unsigned width) {
  if (width == word.width) return word;
  if (word.is_constant()) return Word::of(word.bits >> offset, width);
  if (is(word, Op::slice)) return slice(operand(word, 0), offset + nodes_[word.node].offset, width);
  if (is(word, Op::join)) {
    const Word high = operand(word, 0), low = operand(word, 1);
    if (offset >= low.width) return slice(high, offset - low.width, width);
    if (offset + width <= low.width) return slice(low, offset, width);
    return apply(Op::join, slice(high, 0, offset + width - low.width),
                 slice(low, offset, low.width - offset));
  }
  if (is(word, Op::sign_extend)) {
    const Word inner = operand(word, 0);
    const unsigned first = std::min(offset, inner.width - 1U);
    return extend(slice(inner, first, std::min(width, inner.width - first)), width, true);
  }
  return add_node({Op::slice, narrow(width), narrow(offset), {word.node}});
}

Word Graph::extend(const Word& word, unsigned width, bool is_signed) {
  if (width <= word.width) return slice(word, 0, width);
  if (!is_signed) return apply(Op::join, Word::of(0, width - word.width), word);
  if (word.is_constant())
    return Word::of(static_cast<std::uint64_t>(as_signed(word.bits, word.width)), width);
  if (is(word, Op::sign_extend)) return extend(operand(word, 0), width, true);
  if (is(word, Op::join))
    return apply(Op::join, extend(operand(word, 0), width - operand(word, 1).width, true),
                 operand(word, 1));
  return add_node({Op::sign_extend, narrow(width), 0, {word.node}});
}

Word Graph::widen_float(const Word& word) {
  if (word.is_constant()) return Word::of(float_bits(as_float(word.bits, 32), 64), 64);
  return add_node({Op::widen_float, 64, 0, {word.node}});
}

Word Graph::select(const Word& test, const Word& then, const Word& otherwise) {
  if (test.is_constant() || then == otherwise) return test.is(0) ? otherwise : then;
  if (is(test, Op::xor_) && operand(test, 1).is(1))
    return select(operand(test, 0), otherwise, then);
  if (is(then, Op::select) && operand(then, 0) == test)
    return select(test, operand(then, 1), otherwise);
  if (is(otherwise, Op::select) && operand(otherwise, 0) == test)
    return select(test, then, operand(otherwise, 2));
  if (then.width == 1 && then.is_constant())
    return then.is(1) ? or_(test, otherwise) : and_(not_(test), otherwise);
  if (then.width == 1 && otherwise.is_constant())
    return otherwise.is(1) ? or_(not_(test), then) : and_(test, then);
  if (const unsigned seam = seam_of(then, otherwise)) {
    const auto part = [&](unsigned offset, unsigned width) {
      return select(test, slice(then, offset, width), slice(otherwise, offset, width));
    };
    const Word low = part(0, seam);
    return apply(Op::join, part(seam, then.width - seam), low);
  }
  if (are_extended_alike(then, otherwise))
    return like(Node(nodes_[then.node]),
                std::array{select(test, operand(then, 0), operand(otherwise, 0))});
  return add_node({Op::select, then.width, 0, {test.node, index_of(then), index_of(otherwise)}});
}

std::optional<Word> Graph::fold_bitwise(Op op, const Word& a, const Word& b) {
  if (a == b) return op == Op::xor_ ? Word::of(0, a.width) : a;
  if (b.is(0)) return op == Op::and_ ? b : a;
  if (b.is(ones(b.width)) && op != Op::xor_) return op == Op::and_ ? a : b;
  if (b.is_constant() && is(a, op) && operand(a, 1).is_constant())
    return apply(op, operand(a, 0), apply(op, operand(a, 1), b));
  const unsigned seam = seam_of(a, b);
  if (seam == 0) return std::nullopt;
  const Word low = apply(op, slice(a, 0, seam), slice(b, 0, seam));
  const Word a_high = slice(a, seam, a.width - seam);
  return apply(Op::join, apply(op, a_high, slice(b, seam, a.width - seam)), low);
}

std::optional<Word> Graph::fold_arithmetic(Op op, const Word& a, const Word& b) {
  const unsigned width = a.width;
  if (op == Op::float_min || op == Op::float_max) {
    if (is(a, Op::widen_float) && is(b, Op::widen_float))
      return widen_float(apply(op, operand(a, 0), operand(b, 0)));
    return a == b ? std::optional(a) : std::nullopt;
  }
  if (op == Op::subtract && a == b) return Word::of(0, width);
  if (!b.is_constant() || op == Op::divide || op == Op::remainder) return std::nullopt;
  if (b.is(0)) return op == Op::multiply ? b : a;
  if (op == Op::multiply) return b.is(1) ? std::optional(a) : std::nullopt;
  if (op == Op::add || op == Op::subtract) return std::nullopt;
  const auto count = static_cast<unsigned>(std::min<std::uint64_t>(b.bits, width));
  if (op == Op::signed_shift_right) {
    const unsigned first = std::min(count, width - 1);
    return extend(slice(a, first, width - first), width, true);
  }
  if (count == width) return Word::of(0, width);
  return op == Op::shift_right ? extend(slice(a, count, width - count), width, false)
                               : apply(Op::join, slice(a, 0, width - count), Word::of(0, count));
}

std::optional<Word> Graph::fold_comparison(Op op, const Word& a, const Word& b) {
  const bool on_floats = op == Op::float_equal || op == Op::float_less;
  if (a == b && op != Op::float_equal) return op == Op::equal ? yes : no;
  if (are_extended_alike(a, b) && on_floats == is(a, Op::widen_float))
    return apply(op, operand(a, 0), operand(b, 0));
  if (on_floats) return std::nullopt;
  if (op == Op::equal && a.width == 1) return not_(apply(Op::xor_, a, b));
  if (op == Op::equal && b.is_constant() && is(a, Op::select) && operand(a, 1).is_constant() &&
      operand(a, 2).is_constant())
    return select(operand(a, 0), apply(op, operand(a, 1), b), apply(op, operand(a, 2), b));
  // Under equal constants, only the lower parts count.
  const unsigned seam = seam_of(a, b);
  const auto has_constant_top = [&](const Word& word) {
    return word.is_constant() ||
           (is(word, Op::join) && operand(word, 0).is_constant() && operand(word, 1).width == seam);
  };
  if (seam == 0 || !has_constant_top(a) || !has_constant_top(b)) return std::nullopt;
  const Word a_high = slice(a, seam, a.width - seam), b_high = slice(b, seam, a.width - seam);
  if (a_high != b_high) return apply(op, a_high, b_high);
  const Word a_low = slice(a, 0, seam);
  return apply(op == Op::equal ? op : Op::less, a_low, slice(b, 0, seam));
}

std::optional<Word> Graph::fold_join(const Word& high, const Word& low) {
  if (is(high, Op::slice) && is(low, Op::slice) && operand(high, 0) == operand(low, 0) &&
      nodes_[high.node].offset == nodes_[low.node].offset + low.width)
    return slice(operand(low, 0), nodes_[low.node].offset, high.width + low.width);
  if (high.is_constant() && is(low, Op::join) && operand(low, 0).is_constant())
    return apply(Op::join, apply(Op::join, high, operand(low, 0)), operand(low, 1));
  return std::nullopt;
}

Word Graph::fold(Op op, Word a, Word b) {
  if (commutes(op) && a.node > b.node) std::swap(a, b);  // a constant comes second
  const std::optional<Word> simpler = op == Op::join      ? fold_join(a, b)
                                      : is_bitwise(op)    ? fold_bitwise(op, a, b)
                                      : is_comparison(op) ? fold_comparison(op, a, b)
                                                          : fold_arithmetic(op, a, b);
  return simpler ? *simpler
                 : add_node({op, narrow(width_of(op, a, b)), 0, {index_of(a), index_of(b)}});
}

}  // namespace weft::words
