// Reads constants. The addresses of symbols are fixed, so each is a plain number.
#include <algorithm>
#include <charconv>

#include "engine/llvm/address.hpp"
#include "engine/llvm/module.hpp"
#include "engine/support/text.hpp"

namespace weft::llvm {
namespace {

template <class Number, class... Base>
Number number_in(Tokens& tokens, std::size_t skipped, Base... base) {
  const std::string_view text = tokens.peek().substr(skipped);
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base...);
  if (error != std::errc() || end != text.data() + text.size()) tokens.fail();
  tokens.next();
  return value;
}

// In two's complement, from the lowest word.
std::vector<std::uint64_t> long_integer(Tokens& tokens, std::size_t count) {
  const bool is_negative = tokens.peek().starts_with('-');
  const std::string_view digits = tokens.peek().substr(is_negative ? 1 : 0);
  if (digits.empty() || !std::ranges::all_of(digits, is_digit)) tokens.fail();
  tokens.next();
  std::vector<std::uint64_t> number(count);
  for (const char digit : digits) {
    __uint128_t carry = static_cast<unsigned>(digit - '0');
    for (std::uint64_t& word : number) {
      carry += static_cast<__uint128_t>(word) * 10;
      word = static_cast<std::uint64_t>(carry);
      carry >>= 64;
    }
  }
  for (bool carry = true; std::uint64_t & word : std::span(number).first(is_negative ? count : 0)) {
    word = ~word + (carry ? 1 : 0);
    carry = carry && word == 0;
  }
  return number;
}

bool starts_value(std::string_view token) {
  return token.empty() || !is_word_character(token[0]) || is_digit(token[0]) ||
         token.starts_with("c\"") ||
         is_among(token,
                  "true false null undef poison zeroinitializer splat getelementptr bitcast "
                  "ptrtoint inttoptr "
                  "trunc zext sext add sub mul and or xor shl lshr ashr sdiv udiv srem urem icmp "
                  "fcmp select asm blockaddress");
}

}  // namespace

ByValue Module::skip_attributes(Tokens& tokens, std::string& passing) {
  ByValue by_value;
  while (!starts_value(tokens.peek()) || tokens.peek().starts_with('"')) {
    const std::string_view attribute = tokens.next();
    if (is_among(attribute, "byval sret inreg signext zeroext")) passing += attribute;
    if (attribute == "align") by_value.alignment = tokens.number();
    if (attribute == "byval") {
      tokens.expect("(");
      by_value.size = types.read(tokens)->size;
      tokens.expect(")");
    }
    if (tokens.peek() == "(") tokens.skip_group();
  }
  if (by_value.size > 0) passing += std::to_string(by_value.size);
  return by_value;
}

Lane Module::read_typed_scalar(Tokens& tokens) {
  while (tokens.skip("inrange")) {
    if (tokens.peek() == "(") tokens.skip_group();
  }
  const Lane lane = read_scalar(tokens, *types.read(tokens));
  if (!lane.is_plain()) tokens.fail();
  return lane;
}

Lane Module::read_expression(Tokens& tokens, const Type& type) {
  const std::string_view name = tokens.peek();
  if (!is_among(name, "getelementptr bitcast ptrtoint inttoptr trunc add sub")) tokens.fail();
  computes_with_addresses = computes_with_addresses || name == "ptrtoint";
  tokens.next();
  while (is_among(tokens.peek(), "inbounds nuw nsw nusw inrange")) {
    if (tokens.next() == "inrange") tokens.skip_group();
  }
  tokens.expect("(");
  std::uint64_t value = 0;
  if (name == "getelementptr") {
    const Type* inner = types.read(tokens);
    tokens.expect(",");
    value = read_typed_scalar(tokens).word.bits;
    for (bool is_first = true; tokens.skip(","); is_first = false) {
      const Word word = read_typed_scalar(tokens).word;
      const auto index = static_cast<std::uint64_t>(words::as_signed(word.bits, word.width));
      const auto [member, offset] =
          is_first ? std::pair(inner, index * inner->size) : inner->member(index);
      inner = member;
      value += offset;
    }
  } else {
    value = read_typed_scalar(tokens).word.bits;
    if (name == "add" || name == "sub") {
      tokens.expect(",");
      value += (name == "add" ? 1 : -1) * read_typed_scalar(tokens).word.bits;
    } else {
      tokens.expect("to");
      types.read(tokens);
    }
  }
  tokens.expect(")");
  return Lane::of(value, type.width);
}

Lane Module::read_scalar(Tokens& tokens, const Type& type) {
  const Tokens::Deeper deeper(tokens);
  const std::string_view token = tokens.peek();
  if (type.width == 0 || type.width > 64 || token.empty()) tokens.fail();
  if (is_among(token, "true false null zeroinitializer"))
    return Lane::of(tokens.next() == "true" ? 1 : 0, type.width);
  if (token.starts_with('@')) {
    const std::optional<std::uint32_t> symbol = find(unquoted(token));
    if (!symbol) tokens.fail();
    tokens.next();
    return Lane::of(address_of(*symbol), type.width);
  }
  if (!is_digit(token[0]) && token[0] != '-') return read_expression(tokens, type);
  if (type.kind != Type::floating) return Lane::of(long_integer(tokens, 1)[0], type.width);
  if (type.width == 16)
    return Lane::of(number_in<std::uint64_t>(tokens, std::min<std::size_t>(3, token.size()), 16),
                    16);
  // A float is written as the double with its value.
  const double value = token.starts_with("0x")
                           ? std::bit_cast<double>(number_in<std::uint64_t>(tokens, 2, 16))
                           : number_in<double>(tokens, 0);
  return Lane::of(words::float_bits(value, type.width), type.width);
}

void Module::read_constant(Tokens& tokens, const Type& type, std::uint64_t offset,
                           const Visit& visit) {
  const Tokens::Deeper deeper(tokens);
  const std::string_view token = tokens.peek();
  const auto each_member = [&](const auto& read) {
    for (std::uint64_t index = 0; index < type.count && type.size > 0; ++index) {
      const auto [member, place] = type.member(index);
      read(*member, offset + place);
    }
  };
  const auto each_field = [&](const auto& lane_for) {
    for (const Type::Field& field : type.fields()) visit(offset + field.offset, lane_for(field));
  };
  if (is_among(token, "zeroinitializer undef poison")) {
    each_member([&](const Type& member, std::uint64_t place) {
      Tokens again = tokens;
      read_constant(again, member, place, visit);
    });
    if (type.width > 0)
      each_field([&](const Type::Field& field) {
        return token == "undef" ? Lane::undefined(field.width)
                                : Lane{Word::of(0, field.width), token == "poison" ? 1U : 0U};
      });
    tokens.next();
  } else if (type.kind == Type::integer && type.width > 64) {
    const std::vector<std::uint64_t> number = long_integer(tokens, type.fields().size());
    each_field(
        [&](const Type::Field& field) { return Lane::of(number[field.offset / 8], field.width); });
  } else if (type.width > 0) {
    visit(offset, read_scalar(tokens, type));
  } else if (token.starts_with("c\"")) {
    const std::string bytes = unquoted(tokens.next());
    if (bytes.size() != type.size || bytes.size() != type.count) tokens.fail();
    for (std::size_t i = 0; i < bytes.size(); ++i)
      visit(offset + i, Lane::of(static_cast<unsigned char>(bytes[i]), 8));
  } else if (type.kind == Type::vector && tokens.skip("bitcast")) {
    tokens.expect("(");
    std::vector<bool> bits;
    read_constant(tokens, *types.read(tokens), 0, [&](std::uint64_t, const Lane& lane) {
      if (!lane.is_plain() || bits.size() > 8 * type.size) tokens.fail();
      for (unsigned i = 0; i < lane.width(); ++i) bits.push_back((lane.word.bits >> i & 1) != 0);
    });
    if (bits.size() != type.count * type.scalar().width) tokens.fail();
    std::size_t used = 0;
    each_field([&](const Type::Field& field) {
      std::uint64_t value = 0;
      for (unsigned i = 0; i < field.width; ++i) value |= std::uint64_t{bits[used++]} << i;
      return Lane::of(value, field.width);
    });
    tokens.expect("to");
    types.read(tokens);
    tokens.expect(")");
  } else if (tokens.skip("splat")) {
    tokens.expect("(");
    const Lane lane = read_scalar(tokens, *types.read(tokens));
    if (type.kind != Type::vector || lane.width() != type.scalar().width) tokens.fail();
    each_field([&](const Type::Field&) { return lane; });
    tokens.expect(")");
  } else {
    if (!is_among(token, "[ < {")) tokens.fail();
    const bool is_packed = tokens.next() == "<" && type.kind == Type::structure && tokens.skip("{");
    for (std::uint64_t index = 0; index < type.count; ++index, tokens.skip(",")) {
      types.read(tokens);
      read_constant(tokens, *type.member(index).first, offset + type.member(index).second, visit);
    }
    tokens.expect(token == "[" ? "]" : token == "{" || is_packed ? "}" : ">");
    if (is_packed) tokens.expect(">");
  }
}

}  // namespace weft::llvm
