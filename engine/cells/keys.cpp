#include "engine/cells/keys.hpp"

#include <limits>

#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft::cells {
namespace {

using words::ones;
using words::Op;

constexpr std::array<std::string_view, 3> kind_names{"uint", "int", "float"};

}  // namespace

KeyType KeyType::parse(std::string_view name) {
  for (const Kind kind : {unsigned_, signed_, floating}) {
    if (!name.starts_with(kind_names[kind])) continue;
    const std::uint64_t width = parse_unsigned(name.substr(kind_names[kind].size())).value_or(0);
    if (kind == floating ? width == 32 || width == 64 : width >= 1 && width <= 64)
      return {kind, static_cast<unsigned>(width)};
  }
  fail(
      "{} is no type of key: use int or uint with a width up to 64, as in uint8, float32 or "
      "float64",
      quote(name));
}

std::string KeyType::name() const { return fmt::format("{}{}", kind_names[kind], width); }

std::string KeyType::text(std::uint64_t key) const {
  if (kind == unsigned_) return fmt::format("{}", key);
  if (kind == signed_) return fmt::format("{}", words::as_signed(key, width));
  const double value = words::as_float(key, width);
  return width == 32 ? fmt::format("{}", static_cast<float>(value)) : fmt::format("{}", value);
}

bool KeyType::allows(std::uint64_t key) const {
  return key <= ones(bits.value_or(width)) && are_equal(key, key);
}

Word KeyType::allows(Graph& graph, const Word& key) const {
  if (kind == floating) return graph.not_(graph.is_nan(key));
  const unsigned used = bits.value_or(width);
  if (used == width) return words::yes;
  return graph.apply(Op::equal, graph.slice(key, used, width - used), Word::of(0, width - used));
}

Word KeyType::strictly_less(Graph& graph, const Word& a, const Word& b) const {
  if (kind != floating) return graph.apply(less(), a, b);
  return graph.select(graph.and_(graph.is_negative(a), graph.is_negative(b)),
                      graph.apply(Op::less, b, a), graph.apply(Op::signed_less, a, b));
}

std::uint64_t KeyType::key_for(std::uint64_t number) const {
  return kind == floating ? words::float_bits(static_cast<double>(number), width) : number;
}

std::vector<std::uint64_t> KeyType::hard_keys() const {
  std::vector<std::uint64_t> keys;
  const auto add_around = [&](std::uint64_t key) {
    for (const std::uint64_t step : {0, 1, -1}) {
      if (allows((key + step) & ones(width))) keys.push_back((key + step) & ones(width));
    }
  };
  add_around(0);
  add_around(words::sign_bit(width));
  if (kind == floating) {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    for (const double value : {1.0, -1.0, 0.5, 16777216.0, infinity, -infinity})
      add_around(words::float_bits(value, width));
    return keys;
  }
  for (const unsigned place : {7U, 8U, 15U, 16U, 24U, 31U, 32U, 53U, width - 2, bits.value_or(0)}) {
    if (place >= width) continue;
    add_around(std::uint64_t{1} << place);
    add_around(-(std::uint64_t{1} << place));
  }
  return keys;
}

}  // namespace weft::cells
