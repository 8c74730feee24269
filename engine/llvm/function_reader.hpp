// Reads a function's text into blocks of instructions. One that cannot be read becomes
// `unsupported`, which matters only if it is reached. functions.cpp has the blocks and the frame,
// and instructions.cpp each kind of instruction.
#pragma once

#include <algorithm>

#include "engine/llvm/module.hpp"

namespace weft::llvm {

inline bool is_alike(const Type& a, const Type& b) {
  return std::ranges::equal(a.fields(), b.fields(), {}, &Type::Field::width, &Type::Field::width);
}

class FunctionReader {
 public:
  explicit FunctionReader(Module& module) : module_(module), tokens_("") {}

  Function run(std::string_view text);

 private:
  struct Local {
    Operand operand;
    std::optional<std::uint32_t> used_in{};
    bool escapes = false;
  };

  static std::vector<std::string_view> statements(std::string_view text);
  const Type* type();
  void require(bool holds) const;
  void skip_to_type();
  Operand fresh(const Type* of);
  Operand local(std::string_view name, const Type* of);
  Operand value(const Type* of);
  const Type* typed_operand();
  const Type* operand_of_width(unsigned width);
  void target();
  const Type* read_result(Convention& convention);
  ByValue read_passing(const Type& of, Convention& convention);
  void read_head(std::string_view line);
  void add(std::string_view line);
  void finish();

  // In instructions.cpp. Each returns the type of the result, or null.
  const Type* read_instruction();
  const Type* read_arithmetic(std::string_view name);
  const Type* read_comparison(std::string_view name);
  const Type* read_cast(std::string_view name);
  const Type* read_phi();
  const Type* read_jump(std::string_view name);
  const Type* read_offset();
  const Type* read_access(std::string_view name);
  const Type* read_members(const Type* whole, const Type* inserted);
  const Type* read_lanes(std::string_view name);
  const Type* read_call(std::string_view name);

  Module& module_;
  Function function_;
  std::unordered_map<std::string_view, Local> locals_;
  std::unordered_map<std::uint32_t, std::string_view> names_;  // of results, by their first lane
  std::unordered_map<std::string, std::uint32_t> blocks_;
  std::uint32_t block_ = 0, unnamed_ = 0;
  Tokens tokens_;
  Instruction own_;
};

}  // namespace weft::llvm
