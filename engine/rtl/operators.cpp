// What each of Yosys's cells computes. Only the stretch of the output that is asked for is made, so
// keys that share a wide bus never meet, and a bus may be far wider than a word.
#include <algorithm>

#include "engine/rtl/unroll.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"
#include "engine/words/values.hpp"

namespace weft::rtl {

using words::Op;

void Operator::refuse(std::string_view what) const {
  fail("{}{}Weft does not follow {} {}", cell_.place, cell_.place.empty() ? "" : ": ", what,
       cell_.type);
}

// The input goes on beyond its top, as its sign or as zeros.
Signal Operator::part_of(std::string_view input, std::size_t offset, std::size_t width,
                         bool is_signed) const {
  const Signal& all = cell_[input];
  Signal bits(width, is_signed && !all.empty() ? all.back() : Bit{Bit::zero});
  for (std::size_t i = 0; i < width && offset + i < all.size(); ++i) bits[i] = all[offset + i];
  return bits;
}

// The same stretch of an input, or of one of several that lie side by side in it.
Word Operator::own_part(std::string_view input, std::size_t item) {
  return read(part_of(input, item * cell_.width + offset_, width_, false));
}

Word Operator::choose(const Word& test, const std::function<Word()>& then,
                      const std::function<Word()>& otherwise) {
  if (test.width != 1) refuse("this form of");
  if (test.is_constant()) return test.is(1) ? then() : otherwise();
  const Word first = then();
  return unroller_.pruner_.select(test, first, otherwise());
}

Word Operator::bitwise() {
  const std::string& type = cell_.type;
  const bool has_one_input = is_among(type, "$not $pos");
  const bool is_signed = has_one_input ? cell_.is_set("A_SIGNED") : are_signed();
  Signal a = part_of("A", offset_, width_, is_signed), b = part_of("B", offset_, width_, is_signed);
  if (has_one_input) return type == "$not" ? graph_.not_(read(a)) : read(a);
  // A mask of one repeated bit is a choice.
  const auto is_mask = [&](const Signal& bits) {
    return width_ > 1 && bits[0].kind >= Bit::of_port &&
           std::ranges::count(bits, bits[0]) == width_;
  };
  if (is_mask(b)) std::swap(a, b);
  if (type == "$and" && is_mask(a))
    return choose(
        read({a.data(), 1}), [&] { return read(b); }, [&] { return Word::of(0, width_); });
  const Word first = read(a);
  if ((type == "$and" && first.is(0)) || (type == "$or" && first.is(words::ones(width_))))
    return first;
  const Word result = graph_.apply(type == "$and"  ? Op::and_
                                   : type == "$or" ? Op::or_
                                                   : Op::xor_,
                                   first, read(b));
  return type == "$xnor" ? graph_.not_(result) : result;
}

Word Operator::reduced(std::string_view input, Op op) {
  Word result = op == Op::and_ ? words::yes : words::no;
  for (const Bit& bit : cell_[input]) result = graph_.apply(op, result, read({&bit, 1}));
  return result;
}

Word Operator::compared() {
  const std::string& type = cell_.type;
  const bool is_equality = is_among(type, "$eq $ne $eqx $nex"), swaps = is_among(type, "$gt $le");
  const std::size_t width = std::max(cell_["A"].size(), cell_["B"].size());
  const auto has_x = [](const Signal& bits) {
    return std::ranges::count(bits, Bit::unknown, &Bit::kind) > 0;
  };
  const Signal a = part_of(swaps ? "B" : "A", 0, width, are_signed()),
               b = part_of(swaps ? "A" : "B", 0, width, are_signed());
  // In `a === 'x`, only what has an x itself can be equal.
  if (is_among(type, "$eqx $nex") && (has_x(a) != has_x(b))) {
    std::vector<Word> others;
    for (const Bit& bit : has_x(a) ? b : a) others.push_back(read({&bit, 1}));
    const bool may_have_x = std::ranges::any_of(
        graph_.cone(others), [&](words::Index index) { return graph_[index].op == Op::unknown; });
    return may_have_x ? unroller_.unknown(1, Origin::x, cell_.place)
                      : Word::of(type == "$nex" ? 1 : 0, 1);
  }
  // Constants below the keys, as in {key, index}, only break ties.
  Word holds = is_equality ? words::yes : words::no;
  for (std::size_t at = 0, count = 0; at < width; at += count) {
    const auto is_fixed = [&](std::size_t i) {
      return i + 1 < width && a[i].is_constant() && b[i].is_constant();
    };
    for (count = 1;
         at + count < width && count < 64 && (at > 0 || !is_fixed(0) || is_fixed(count));)
      ++count;
    const Word x = read(std::span(a).subspan(at, count)), y = read(std::span(b).subspan(at, count));
    const Op less = at + count == width && are_signed() ? Op::signed_less : Op::less;
    holds = is_equality   ? graph_.and_(holds, graph_.apply(Op::equal, x, y))
            : holds.is(0) ? graph_.apply(less, x, y)
                          : graph_.select(holds, graph_.not_(graph_.apply(less, y, x)),
                                          graph_.apply(less, x, y));
  }
  return is_among(type, "$ne $nex $le $ge") ? graph_.not_(holds) : holds;
}

Word Operator::test() {
  const std::string& type = cell_.type;
  if (type == "$reduce_and") return reduced("A", Op::and_);
  if (type == "$reduce_xor") return reduced("A", Op::xor_);
  if (type == "$reduce_xnor") return graph_.not_(reduced("A", Op::xor_));
  if (!type.starts_with("$reduce") && !type.starts_with("$logic")) return compared();
  const Word any = reduced("A", Op::or_);
  if (type == "$logic_and") return any.is(0) ? any : graph_.and_(any, reduced("B", Op::or_));
  if (type == "$logic_or") return any.is(1) ? any : graph_.or_(any, reduced("B", Op::or_));
  return type == "$logic_not" ? graph_.not_(any) : any;
}

Word Operator::sum() {
  const bool negates = cell_.type == "$neg", subtracts = cell_.type != "$add";
  const bool is_signed = negates ? cell_.is_set("A_SIGNED") : are_signed();
  const Op op = subtracts ? Op::subtract : Op::add;
  std::optional<Word> result;
  Word carry = words::no;
  for (std::uint32_t at = 0; at < offset_ + width_; at += 64) {
    const unsigned count = std::min(cell_.width - at, 64U);
    const Word a = read(part_of(negates ? "" : "A", at, count, is_signed)),
               b = read(part_of(negates ? "A" : "B", at, count, is_signed));
    const Word own = graph_.apply(op, graph_.apply(op, a, b), graph_.extend(carry, count, false));
    if (at + count < offset_ + width_) {
      const Word &low = subtracts ? a : own, &high = subtracts ? b : a;
      carry = graph_.select(graph_.apply(Op::equal, low, high), carry,
                            graph_.apply(Op::less, low, high));
    }
    if (at + count <= offset_) continue;
    const std::uint32_t first = std::max(at, offset_);
    const Word piece =
        graph_.slice(own, first - at, std::min(at + count, offset_ + width_) - first);
    result = result ? graph_.apply(Op::join, piece, *result) : piece;
  }
  return result.value();
}

Word Operator::product() {
  const bool multiplies = cell_.type == "$mul";
  const std::size_t width =
      multiplies ? std::max<std::size_t>(offset_ + width_, std::min(cell_.width, 64U))
                 : std::max<std::size_t>({cell_.width, cell_["A"].size(), cell_["B"].size()});
  if (width > 64) refuse("more than 64 bits in");
  const Word a = read(part_of("A", 0, width, are_signed())),
             b = read(part_of("B", 0, width, are_signed()));
  if (multiplies) return graph_.slice(graph_.apply(Op::multiply, a, b), offset_, width_);
  const Word zero = Word::of(0, a.width);
  const auto sign = [&](const Word& word) {
    return are_signed() ? graph_.is_negative(word) : words::no;
  };
  const auto negated = [&](const Word& where, const Word& word) {
    return where.is(0) ? word : graph_.select(where, graph_.apply(Op::subtract, zero, word), word);
  };
  const bool divides = cell_.type == "$div";
  const Word size =
      graph_.apply(divides ? Op::divide : Op::remainder, negated(sign(a), a), negated(sign(b), b));
  const Word result = negated(divides ? graph_.apply(Op::xor_, sign(a), sign(b)) : sign(a), size);
  return choose(
      graph_.apply(Op::equal, b, zero), [&] { return unknown(); },
      [&] { return graph_.slice(result, offset_, width_); });
}

// A choice among the amounts that can occur, so that whole keys are moved.
Word Operator::shifted() {
  const std::string& type = cell_.type;
  if (cell_["B"].size() > 64) refuse("more than 64 bits in");
  const bool goes_left = is_among(type, "$shl $sshl"), gives_x = type == "$shiftx";
  const bool may_be_negative = (gives_x || type == "$shift") && cell_.is_set("B_SIGNED");
  const Signal& given = cell_["A"];
  const auto size = static_cast<std::int64_t>(
      gives_x ? given.size() : std::max<std::size_t>(given.size(), cell_.width));
  const Bit sign = cell_.is_set("A_SIGNED") && !given.empty() ? given.back() : Bit{Bit::zero};
  const Bit outside = gives_x ? Bit{} : type == "$sshr" ? sign : Bit{Bit::zero};
  const auto from = [&](std::int64_t first) {
    Signal bits;
    for (std::int64_t i = first; i < first + width_; ++i)
      bits.push_back(i < 0 || i >= size      ? outside
                     : i < std::ssize(given) ? given[static_cast<std::size_t>(i)]
                                             : sign);
    return read(bits);
  };
  const Word amount = read(cell_["B"]);
  std::vector<std::uint64_t> amounts = words::possible_values(graph_, amount);
  const std::size_t possible = amounts.size();
  for (std::int64_t first = 1 - std::int64_t{width_}; possible == 0 && first < size; ++first)
    amounts.push_back(
        Word::of(static_cast<std::uint64_t>(goes_left ? offset_ - first : first - offset_),
                 amount.width)
            .bits);
  std::vector<std::pair<std::uint64_t, std::int64_t>> near;
  for (const std::uint64_t bits : amounts) {
    constexpr std::int64_t far = std::int64_t{1} << 40;
    const std::int64_t steps = may_be_negative
                                   ? std::clamp(words::as_signed(bits, amount.width), -far, far)
                                   : static_cast<std::int64_t>(std::min<std::uint64_t>(bits, far));
    const std::int64_t first = goes_left ? offset_ - steps : offset_ + steps;
    if (first + width_ > 0 && first < size) near.emplace_back(bits, first);
  }
  const bool is_always_near = possible > 0 && near.size() == possible;
  Word result = from(is_always_near ? near.back().second : size);
  for (const auto& [bits, first] : std::span(near).first(near.size() - (is_always_near ? 1 : 0)))
    result = graph_.select(graph_.apply(Op::equal, amount, Word::of(bits, amount.width)),
                           from(first), result);
  return result;
}

// Where two cases hold at once, the result is x.
Word Operator::one_hot_choice() {
  std::vector<Word> cases;
  Word any = words::no, two = words::no;
  for (const Bit& bit : cell_["S"]) {
    cases.push_back(read({&bit, 1}));
    two = graph_.or_(two, graph_.and_(any, cases.back()));
    any = graph_.or_(any, cases.back());
  }
  Word result = any.is(1) ? unknown() : own_part("A");
  for (std::size_t i = 0; i < cases.size(); ++i)
    result = choose(
        cases[i], [&] { return own_part("B", i); }, [&] { return result; });
  return choose(
      two, [&] { return unknown(); }, [&] { return result; });
}

Word Operator::indexed_choice(std::size_t first, std::size_t bits) {
  if (bits == 0) return own_part("A", first);
  if (bits > 24 || cell_["A"].size() < std::size_t{cell_.width} << bits) refuse("this form of");
  return choose(
      read({&cell_["S"][bits - 1], 1}),
      [&] { return indexed_choice(first + (std::size_t{1} << (bits - 1)), bits - 1); },
      [&] { return indexed_choice(first, bits - 1); });
}

// The input goes to one of many places, and the others get 0.
Word Operator::routed() {
  const Signal& item = cell_["A"];
  if (item.empty()) refuse("this form of");
  const Word index = read(cell_["S"]);
  std::optional<Word> result;
  for (std::size_t at = offset_, count = 0; at < offset_ + width_; at += count) {
    count = std::min(item.size() - at % item.size(), offset_ + width_ - at);
    const Word piece =
        graph_.select(graph_.apply(Op::equal, index, Word::of(at / item.size(), index.width)),
                      read(std::span(item).subspan(at % item.size(), count)),
                      Word::of(0, static_cast<unsigned>(count)));
    result = result ? graph_.apply(Op::join, piece, *result) : piece;
  }
  return result.value();
}

Word Operator::value() {
  const std::string& type = cell_.type;
  const auto part = [&](std::string_view input) {
    return [this, input] { return own_part(input); };
  };
  if (type == "$mux") return choose(read(cell_["S"]), part("B"), part("A"));
  if (is_among(type,
               "$lt $le $gt $ge $eq $ne $eqx $nex $logic_not $logic_and $logic_or $reduce_and "
               "$reduce_or $reduce_bool $reduce_xor $reduce_xnor"))
    return offset_ == 0 ? graph_.extend(test(), width_, false) : Word::of(0, width_);
  if (is_among(type, "$and $or $xor $xnor $not $pos")) return bitwise();
  if (is_among(type, "$add $sub $neg")) return sum();
  if (is_among(type, "$mul $div $mod")) return product();
  if (is_among(type, "$shl $shr $sshl $sshr $shift $shiftx")) return shifted();
  if (type == "$pmux") return one_hot_choice();
  if (type == "$bmux") return indexed_choice(0, cell_["S"].size());
  if (type == "$demux") return routed();
  if (type == "$tribuf") return choose(read(cell_["EN"]), part("A"), [&] { return unknown(); });
  if (type != "$bwmux") refuse(type.starts_with("$mem") ? "memories, as in" : "the cell");
  const Word mask = own_part("S"), chosen = graph_.and_(mask, own_part("B"));
  return mask.is(words::ones(width_))
             ? chosen
             : graph_.or_(chosen, graph_.and_(graph_.not_(mask), own_part("A")));
}

}  // namespace weft::rtl
