// Folding, the evaluator and the gates are three accounts of the same operations.
#include "engine/words/satisfy.hpp"
#include "tests/support/oracle.hpp"

#include <algorithm>

namespace weft::test {
namespace {

using words::Op;
using words::Word;

// A word, and its value on the one input that is tried. Constants take no folding rule, so the
// value is made without any.
struct Traced {
  Word word, value;
};

Word hard_word(Random& random, unsigned width) {
  const std::uint64_t special = words::ones(width) >> random.below(width) << random.below(width);
  return Word::of(random.one_in(3)   ? random.next()
                  : random.one_in(4) ? random.below(3)
                                     : special,
                  width);
}

Traced random_step(Random& random, words::Graph& graph, const std::vector<Traced>& held) {
  const Traced& a = held[held.size() - 1 - random.below(random.one_in(2) ? 2 : held.size())];
  const auto other = [&](unsigned width) {
    const Traced& any = held[random.below(held.size())];
    const Word constant = hard_word(random, width);
    const bool is_signed = random.one_in(2);
    return random.one_in(4) ? Traced{constant, constant}
                            : Traced{graph.extend(any.word, width, is_signed),
                                     graph.extend(any.value, width, is_signed)};
  };
  const unsigned width = a.word.width;
  const auto op =
      static_cast<Op>(static_cast<int>(Op::slice) +
                      random.below(static_cast<int>(Op::select) - static_cast<int>(Op::slice) + 1));
  const bool needs_float = op == Op::float_equal || op == Op::float_less;
  if (op == Op::widen_float && width == 32)
    return {graph.widen_float(a.word), graph.widen_float(a.value)};
  if (op == Op::select) {
    const Traced test = other(1), b = other(width);
    return {graph.select(test.word, a.word, b.word), graph.select(test.value, a.value, b.value)};
  }
  if (op == Op::slice) {
    const auto offset = static_cast<unsigned>(random.below(width)),
               length = static_cast<unsigned>(1 + random.below(width - offset));
    return {graph.slice(a.word, offset, length), graph.slice(a.value, offset, length)};
  }
  // Which zero a minimum gives is left open, so it has a test of its own.
  if (op < Op::join || op == Op::float_min || op == Op::float_max ||
      (needs_float && width != 32 && width != 64) || (op == Op::join && width == 64))
    return other(8U << random.below(4));
  const Traced b =
      other(op == Op::join ? static_cast<unsigned>(1 + random.below(64 - width)) : width);
  return {graph.apply(op, a.word, b.word), graph.apply(op, a.value, b.value)};
}

TEST_CASE("a folded word has the value of its operations, in the evaluator and in gates") {
  const VerifyOptions options;
  Control control(options);
  const words::Limits limits{control, options.memory};
  for (std::uint64_t seed = 0; seed < mutant_count(2000); ++seed) {
    CAPTURE(seed);
    Random random(seed);
    words::Graph graph;
    std::vector<Traced> held;
    words::Assignment given;
    Word is_given = words::yes;
    for (const unsigned width : {8, 32, 32, 64}) {
      const Traced& input = held.emplace_back(Traced{graph.input(width), hard_word(random, width)});
      given.inputs.push_back(input.value.bits);
      is_given = graph.and_(is_given, graph.apply(Op::equal, input.word, input.value));
    }
    words::Run run(graph, given);
    for (int step = 0; step < 14; ++step) {
      const Traced made = random_step(random, graph, held);
      CHECK((made.word.width == made.value.width && run(made.word) == made.value.bits));
      held.push_back(made);
    }
    if (seed % 16 != 0) continue;
    const Word differs = graph.differ(held.back().word, held.back().value);
    CHECK(satisfy(graph, graph.and_(is_given, differs), limits, forever).kind ==
          words::Answer::never);
    const words::Answer same =
        satisfy(graph, graph.and_(is_given, graph.not_(differs)), limits, forever);
    CHECK((same.kind == words::Answer::sometimes && same.example.inputs == given.inputs));
  }
}

TEST_CASE("a minimum of floats may be either zero, and is otherwise the smaller number") {
  const VerifyOptions options;
  Control control(options);
  words::Graph graph;
  const Word a = graph.input(32), b = graph.input(32);
  const auto kind_of = [&](const Word& goal) {
    return satisfy(graph, goal, {control, options.memory}, forever).kind;
  };
  const Word least = graph.apply(Op::float_min, a, b),
             chosen =
                 graph.select(graph.or_(graph.apply(Op::float_less, b, a), graph.is_nan(a)), b, a);
  CHECK(kind_of(graph.differ(least, chosen)) == words::Answer::sometimes);
  CHECK(kind_of(graph.and_(graph.differ(least, chosen),
                           graph.not_(graph.apply(Op::float_equal, least, chosen)))) ==
        words::Answer::never);
  // Widening keeps the order, of subnormal numbers too. The sum hides it from folding.
  const auto wide = [&](const Word& word) {
    return graph.apply(Op::add, graph.apply(Op::subtract, graph.widen_float(word), Word::of(1, 64)),
                       Word::of(1, 64));
  };
  CHECK(kind_of(graph.differ(graph.apply(Op::float_less, wide(a), wide(b)),
                             graph.apply(Op::float_less, a, b))) == words::Answer::never);
}

}  // namespace
}  // namespace weft::test
