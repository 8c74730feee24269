#include "engine/llvm/types.hpp"

#include <algorithm>
#include <bit>

#include "engine/support/integers.hpp"
#include "engine/support/text.hpp"

namespace weft::llvm {
namespace {

constexpr std::uint64_t largest_type = std::uint64_t{1} << 34;

std::optional<std::uint64_t> width_of_integer(std::string_view token) {
  return token.starts_with('i') ? parse_unsigned(token.substr(1)) : std::nullopt;
}

}  // namespace

std::pair<const Type*, std::uint64_t> Type::member(std::uint64_t index) const {
  if (kind == vector || kind == array) return {members[0], index * members[0]->size};
  if (kind != structure || index >= count) throw Unsupported{"a type has no such member"};
  return {members[index], offsets[index]};
}

const std::vector<Type::Field>& Type::fields() const {
  constexpr std::uint64_t most_bytes = 4096;
  if (!known_fields.empty() || size == 0) return known_fields;
  if (size > most_bytes || count > most_bytes)
    throw Unsupported{"a value is too large for a register"};
  std::vector<Field> all;
  for (unsigned done = 0; done < width; done += 64)
    all.push_back({done / 8, std::min(64U, width - done)});
  for (std::uint64_t index = 0; index < count; ++index) {
    const auto [type, offset] = member(index);
    for (const Field& field : type->fields()) all.push_back({offset + field.offset, field.width});
  }
  return known_fields = std::move(all);
}

bool Types::starts_one(std::string_view token) {
  return token.starts_with('%') || width_of_integer(token) ||
         is_among(token, "void ptr float double half bfloat x86_fp80 fp128 metadata label [ < {");
}

const Type* Types::scalar(Type::Kind kind, unsigned width) {
  const Type*& known = scalars_[{kind, width}];
  if (known != nullptr) return known;
  const std::uint64_t most = kind == Type::integer ? alignment_of_i128 : 16;
  const std::uint64_t alignment = std::min(std::bit_ceil(ceil_div(width, 8)), most);
  return known = &types_.emplace_back(Type{.kind = kind,
                                           .width = width,
                                           .size = round_up(ceil_div(width, 8), alignment),
                                           .alignment = alignment});
}

const Type* Types::read_structure(Tokens& tokens, bool is_packed) {
  Type type{Type::structure};
  for (; !tokens.skip("}"); tokens.skip(",")) {
    const Type* member = read(tokens);
    const std::uint64_t alignment = is_packed ? 1 : member->alignment;
    type.members.push_back(member);
    type.offsets.push_back(round_up(type.size, alignment));
    type.size = type.offsets.back() + member->size;
    type.alignment = std::max(type.alignment, alignment);
    if (type.size > largest_type) tokens.fail();
  }
  if (is_packed) tokens.expect(">");
  type.count = type.members.size();
  type.size = round_up(type.size, type.alignment);
  return &types_.emplace_back(std::move(type));
}

const Type* Types::read_sequence(Tokens& tokens, Type::Kind kind) {
  Type type{.kind = kind, .count = tokens.number()};
  tokens.expect("x");
  const Type& member = *type.members.emplace_back(read(tokens));
  tokens.expect(kind == Type::vector ? ">" : "]");
  type.size = saturating_multiply(type.count, member.size);
  type.alignment = member.alignment;
  if (type.size > largest_type) tokens.fail();
  if (kind == Type::array) return &types_.emplace_back(std::move(type));
  if (member.width == 0 || member.width > 64 || type.count == 0) tokens.fail();
  return vector_of(member, type.count);
}

const Type* Types::vector_of(const Type& member, std::uint64_t count) {
  const Type*& known = vectors_[{&member, count}];
  if (known != nullptr) return known;
  const std::uint64_t size = std::bit_ceil(ceil_div(count * member.width, 8));
  return known = &types_.emplace_back(Type{.kind = Type::vector,
                                           .count = count,
                                           .members = {&member},
                                           .size = size,
                                           .alignment = size});
}

const Type* Types::read_named(std::string_view name) {
  constexpr int deepest = 64;
  if (const auto known = named_.find(name); known != named_.end()) return known->second;
  const auto declared = declared_.find(name);
  if (declared == declared_.end() || naming_ == deepest)
    throw Unsupported{"Weft cannot read the type " + quote(name)};
  Tokens tokens(declared->second);
  ++naming_;
  try {
    const Type* type = tokens.skip("opaque") ? scalar(Type::nothing, 0) : read(tokens);
    --naming_;
    return named_[name] = type;
  } catch (const Unsupported&) {
    --naming_;
    throw;
  }
}

const Type* Types::read_plain(Tokens& tokens) {
  const std::string_view token = tokens.peek();
  if (!starts_one(token)) tokens.fail();
  tokens.next();
  if (token == "{" || (token == "<" && tokens.skip("{")))
    return read_structure(tokens, token == "<");
  if (token == "<" || token == "[")
    return read_sequence(tokens, token == "<" ? Type::vector : Type::array);
  if (token.starts_with('%')) return read_named(token);
  if (token == "ptr") return scalar(Type::pointer, 64);
  if (is_among(token, "void metadata label")) return scalar(Type::nothing, 0);
  if (const auto width = width_of_integer(token)) {
    if (*width == 0 || *width > 4096) tokens.fail();
    return scalar(Type::integer, static_cast<unsigned>(*width));
  }
  return scalar(Type::floating, token == "float"                 ? 32
                                : token == "double"              ? 64
                                : is_among(token, "half bfloat") ? 16
                                                                 : 128);
}

// What a pointer points to is passed over, since that may be the very type that is being read.
const Type* Types::read(Tokens& tokens) {
  const Tokens::Deeper deeper(tokens);
  if (!starts_one(tokens.peek())) tokens.fail();
  Tokens ahead = tokens;
  ahead.skip_group();
  const Tokens first = ahead;
  bool is_pointer = false;
  while (ahead.peek() == "*" || ahead.peek() == "(") {
    is_pointer = ahead.peek() == "*";
    ahead.skip_group();
  }
  if (is_pointer) {
    tokens = ahead;
    return scalar(Type::pointer, 64);
  }
  const Type* type = first.peek() == "*" ? scalar(Type::pointer, 64) : read_plain(tokens);
  if (first.peek() != "(" && first.peek() != "*") return type;
  tokens = ahead;
  return &types_.emplace_back(Type{.kind = Type::function, .members = {type}});
}

}  // namespace weft::llvm
