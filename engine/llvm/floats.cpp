// Floats that depend on the keys may be compared, negated, widened, and narrowed back. Arithmetic
// is only for constants.
#include <cmath>

#include "engine/llvm/machine.hpp"
#include "engine/support/text.hpp"

namespace weft::llvm {
namespace {

// The float that a double was widened from.
std::optional<Word> narrowed(words::Graph& graph, const Word& word, int depth = 0) {
  if (word.is_constant())
    return Word::of(words::float_bits(words::as_float(word.bits, 64), 32), 32);
  const words::Node node = graph[word.node];
  if (node.op == Op::widen_float) return graph.word(node.operands[0]);
  if (depth == 4 || (node.op != Op::select && node.op != Op::float_min && node.op != Op::float_max))
    return std::nullopt;
  std::array<Word, 3> operands;
  for (std::size_t i = 0; i < node.reads().size(); ++i) {
    const Word own = graph.word(node.operands[i]);
    const std::optional<Word> less = own.width == 64 ? narrowed(graph, own, depth + 1) : own;
    // A constant that is rounded may change which of two is the smaller.
    if (!less || (own.width == 64 && own.is_constant() && graph.widen_float(*less) != own))
      return std::nullopt;
    operands[i] = *less;
  }
  return graph.like(node, operands);
}

Lane compute_constant(std::string_view name, const Word& a, const Word& b, unsigned width) {
  const auto as_lane = [&](auto number) {
    return Lane::of(width == 32 ? std::bit_cast<std::uint32_t>(static_cast<float>(number))
                                : std::bit_cast<std::uint64_t>(static_cast<double>(number)),
                    width);
  };
  if (name == "sitofp") return as_lane(words::as_signed(a.bits, a.width));
  if (name == "uitofp") return as_lane(a.bits);
  const double x = words::as_float(a.bits, a.width), y = words::as_float(b.bits, b.width);
  if (name == "fptosi" || name == "fptoui") {
    const double whole = std::trunc(x),
                 end = std::ldexp(1, static_cast<int>(name == "fptosi" ? width - 1 : width));
    if (!(whole >= (name == "fptosi" ? -end : 0) && whole < end)) return {Word::of(0, width), 1};
    return Lane::of(whole < 0 ? static_cast<std::uint64_t>(static_cast<std::int64_t>(whole))
                              : static_cast<std::uint64_t>(whole),
                    width);
  }
  // A double has enough bits that rounding twice does no harm to these.
  return as_lane(name == "fadd" ? x + y : name == "fsub" ? x - y : name == "fmul" ? x * y : x / y);
}

}  // namespace

Lane compare_floats(Lanes& lanes, std::string_view predicate, const Lane& a, const Lane& b) {
  if (predicate == "true" || predicate == "false") return Lane::of(predicate == "true" ? 1 : 0, 1);
  const auto less = [&](const Lane& x, const Lane& y) { return lanes.apply(Op::float_less, x, y); };
  const auto equal = [&](const Lane& x, const Lane& y) {
    return lanes.apply(Op::float_equal, x, y);
  };
  const auto either = [&](const Lane& x, const Lane& y) { return lanes.apply(Op::or_, x, y); };
  if (predicate == "olt" || predicate == "ogt") return predicate == "olt" ? less(a, b) : less(b, a);
  if (predicate == "ole" || predicate == "oge")
    return either(equal(a, b), predicate == "ole" ? less(a, b) : less(b, a));
  if (predicate == "oeq") return equal(a, b);
  if (predicate == "one") return either(less(a, b), less(b, a));
  if (predicate == "ord") return lanes.apply(Op::and_, equal(a, a), equal(b, b));
  // One that also holds for NaN is the opposite of one that does not.
  constexpr std::array<std::array<std::string_view, 2>, 7> opposites{{{"uge", "olt"},
                                                                      {"ule", "ogt"},
                                                                      {"ugt", "ole"},
                                                                      {"ult", "oge"},
                                                                      {"une", "oeq"},
                                                                      {"ueq", "one"},
                                                                      {"uno", "ord"}}};
  for (const auto& [own, opposite] : opposites) {
    if (predicate == own) return lanes.not_(compare_floats(lanes, opposite, a, b));
  }
  throw Unsupported{"Weft does not know the comparison " + quote(predicate)};
}

Lane compute_float(Lanes& lanes, std::string_view name, std::span<const Lane> operands,
                   unsigned width) {
  const Lane &a = operands[0], &b = operands[1];
  const auto is_float = [](unsigned bits) { return bits == 32 || bits == 64; };
  if (name == "fneg") return lanes.apply(Op::xor_, a, Lane::of(words::sign_bit(width), width));
  if ((!name.ends_with("tofp") && !is_float(a.width())) ||
      (!is_among(name, "fptosi fptoui") && !is_float(width)))
    throw Unsupported{"Weft knows only floats of 32 and 64 bits"};
  if (name == "fpext" && a.width() < width)
    return {lanes.graph.widen_float(lanes.word(a)), a.poison};
  if (name == "fptrunc" && a.width() > width) {
    if (const std::optional<Word> word = narrowed(lanes.graph, lanes.word(a)))
      return {*word, a.poison};
  }
  if (!a.is_plain() || !b.is_plain())
    throw Unsupported{"the keys go into arithmetic on floats, or are rounded, by " +
                      std::string(name)};
  return compute_constant(name, a.word, b.word, width);
}

}  // namespace weft::llvm
