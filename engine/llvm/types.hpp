// LLVM's types, laid out as on x86-64 and AArch64. In a register, a value of any type is a flat
// list of lanes of at most 64 bits. All pointers are one type, whether or not the text says to
// what.
#pragma once

#include <deque>
#include <map>
#include <vector>

#include "engine/llvm/tokens.hpp"

namespace weft::llvm {

struct Type {
  enum Kind { nothing, integer, floating, pointer, vector, array, structure, function };
  struct Field {
    std::uint64_t offset;  // in bytes
    unsigned width;
  };

  /// The scalar of a vector, or the type itself.
  const Type& scalar() const { return kind == vector ? *members[0] : *this; }
  /// Of a vector, an array or a structure: the type of a member, and its offset in bytes.
  std::pair<const Type*, std::uint64_t> member(std::uint64_t index) const;
  /// Throws Unsupported for what is too large for a register.
  const std::vector<Field>& fields() const;

  Kind kind = nothing;
  unsigned width = 0;       // of a scalar
  std::uint64_t count = 0;  // of members
  /// One for a vector or an array; the result for a function.
  std::vector<const Type*> members{};
  std::vector<std::uint64_t> offsets{};  // of a structure
  std::uint64_t size = 0, alignment = 1;
  mutable std::vector<Field> known_fields{};
};

class Types {
 public:
  /// The text after "%name = type". It is read when it is first needed.
  void declare(std::string_view name, std::string_view text) { declared_[name] = text; }
  const Type* read(Tokens& tokens);
  static bool starts_one(std::string_view token);
  const Type* pointer() { return scalar(Type::pointer, 64); }
  const Type* vector_of(const Type& member, std::uint64_t count);
  /// One bit where `count` is 0, and otherwise a vector of so many.
  const Type* bits(std::uint64_t count) {
    return count == 0 ? scalar(Type::integer, 1) : vector_of(*scalar(Type::integer, 1), count);
  }

  /// In bytes. It differs among versions of LLVM.
  std::uint64_t alignment_of_i128 = 8;

 private:
  const Type* read_plain(Tokens& tokens);
  const Type* read_named(std::string_view name);
  const Type* read_structure(Tokens& tokens, bool is_packed);
  const Type* read_sequence(Tokens& tokens, Type::Kind kind);
  const Type* scalar(Type::Kind kind, unsigned width);

  std::deque<Type> types_;
  std::map<std::string_view, std::string_view> declared_;
  std::map<std::string_view, const Type*> named_;
  std::map<std::pair<Type::Kind, unsigned>, const Type*> scalars_;
  std::map<std::pair<const Type*, std::uint64_t>, const Type*> vectors_;
  int naming_ = 0;
};

}  // namespace weft::llvm
