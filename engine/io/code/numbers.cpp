#include "engine/io/code/numbers.hpp"

#include <array>
#include <charconv>

#include "engine/support/text.hpp"

namespace weft::code {

std::optional<std::int64_t> parse_integer(std::string_view text) {
  int base = 10;
  if (text.size() > 1 && text[0] == '0') {
    base = text[1] == 'x' || text[1] == 'X' ? 16 : text[1] == 'b' ? 2 : is_digit(text[1]) ? 8 : 10;
    if (base == 16 || base == 2) text.remove_prefix(2);
  }
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
  std::string_view suffix = text.substr(static_cast<std::size_t>(end - text.data()));
  if (suffix.starts_with('_')) suffix.remove_prefix(1);
  const bool is_integer = suffix.find_first_not_of("uUlL") == suffix.npos ||
                          is_among(suffix, "usize isize u8 u16 u32 u64 i8 i16 i32 i64");
  return error == std::errc{} && is_integer ? std::optional(value) : std::nullopt;
}

std::optional<std::int64_t> compute(std::string_view op, std::int64_t operand) {
  if (op == "-") return compute("-", 0, operand);
  if (op == "+") return operand;
  if (op == "~") return ~operand;
  if (op == "!") return operand == 0;
  return std::nullopt;
}

std::optional<std::int64_t> compute(std::string_view op, std::int64_t left, std::int64_t right) {
  std::int64_t result = 0;
  if (op == "+" && !__builtin_add_overflow(left, right, &result)) return result;
  if (op == "-" && !__builtin_sub_overflow(left, right, &result)) return result;
  if (op == "*" && !__builtin_mul_overflow(left, right, &result)) return result;
  const bool plain = left >= 0 && right > 0;
  if ((op == "/" || op == "//") && plain) return left / right;
  if (op == "%" && plain) return left % right;
  if (op == "<<" && left >= 0 && left < 1 << 30 && right >= 0 && right < 31) return left << right;
  if (op == ">>" && left >= 0 && right >= 0 && right < 63) return left >> right;
  if (op == "&") return left & right;
  if (op == "|") return left | right;
  if (op == "^") return left ^ right;
  if (op == "&&") return left != 0 && right != 0;
  if (op == "||") return left != 0 || right != 0;
  if (op == "<") return left < right;
  if (op == ">") return left > right;
  if (op == "<=") return left <= right;
  if (op == ">=") return left >= right;
  if (op == "==") return left == right;
  if (op == "!=") return left != right;
  return std::nullopt;
}

Scalar Scalar::named(std::string_view words) {
  struct Names {
    std::string_view names;
    Scalar scalar;
  };
  if (is_among("long", words) && is_among("double", words)) return {floating, 80};
  // Of "long int" or "short int", the word that comes first here decides.
  static constexpr auto table = std::to_array<Names>({
      {"double f64 float64 Float64", {floating, 64}},
      {"float f32 float32 Float32", {floating, 32}},
      {"bool _Bool boolean Bool", {unsigned_integer, 1}},
      {"_Float16 __fp16 half f16 float16 Float16", {floating, 16}},
      {"__int128 __int128_t i128 Int128", {signed_integer, 128}},
      {"__uint128_t u128 UInt128", {unsigned_integer, 128}},
      {"char sbyte int8_t int_fast8_t int_least8_t i8 int8 Int8", {signed_integer, 8}},
      {"uchar byte uint8_t uint_fast8_t uint_least8_t u8 uint8 UInt8", {unsigned_integer, 8}},
      {"short int16_t int_least16_t i16 int16 Int16", {signed_integer, 16}},
      {"ushort uint16_t uint_least16_t u16 uint16 UInt16", {unsigned_integer, 16}},
      {"long int64_t i64 int64 Int64 isize ptrdiff_t", {signed_integer, 64}},
      {"ulong uint64_t u64 uint64 UInt64 usize size_t", {unsigned_integer, 64}},
      {"uint uint32_t u32 uint32 UInt32", {unsigned_integer, 32}},
      {"int signed unsigned int32_t i32 int32 Int32", {signed_integer, 32}},
  });
  for (const Names& row : table) {
    for (const std::string_view word : split(words, ' ')) {
      if (!is_among(word, row.names)) continue;
      return is_among("unsigned", words) ? Scalar{unsigned_integer, row.scalar.bits} : row.scalar;
    }
  }
  return {};
}

bool Scalar::holds(Scalar other) const {
  if (kind == other.kind) return bits >= other.bits;
  if (kind == floating) return 2 * other.bits <= bits;
  return kind == signed_integer && other.kind == unsigned_integer && bits > other.bits;
}

std::optional<Scalar> Scalar::joined(Scalar other) const {
  if (kind == unknown || other.kind == unknown || holds(other)) return *this;
  if (other.holds(*this)) return other;
  const Scalar promoted{signed_integer, 32};
  return promoted.holds(*this) && promoted.holds(other) ? std::optional(promoted) : std::nullopt;
}

}  // namespace weft::code
