// The text of a module, with an index. A function, a global's value or a piece of debug information
// is read only when it is needed, so what the call never reaches cannot stop it. Pointers may be
// typed, as up to LLVM 14, or opaque.
#pragma once

#include <functional>
#include <memory>
#include <unordered_map>

#include "engine/llvm/code.hpp"

namespace weft::llvm {

struct Symbol {
  std::string name;
  bool is_function = false, is_defined = false, is_constant = false, never_returns = false;
  /// A function's head and body; or a global's type and value.
  std::string_view text{};
  std::unique_ptr<Function> function{};
  mutable std::optional<std::vector<std::uint32_t>> mentions{};
};

class Module {
 public:
  /// Throws Unsupported, as the other functions do.
  explicit Module(std::string text);
  Module(const Module&) = delete;
  Module& operator=(const Module&) = delete;

  /// A symbol's number is that of its object. Number 0 is null.
  std::size_t size() const { return symbols_.size(); }
  const Symbol& operator[](std::uint32_t number) const { return symbols_[number]; }
  std::optional<std::uint32_t> find(const std::string& name) const;
  const Function& function(std::uint32_t number);

  /// The symbols that this one mentions, and those that they do, and so on; first itself.
  std::vector<std::uint32_t> reach(std::uint32_t number) const;
  /// The fields of a function's debug information, as `metadata` gives them; perhaps none.
  std::map<std::string, std::string_view> subprogram(std::uint32_t number) const;

  /// Calls visit(offset, lane) for each lane of a constant of this type.
  using Visit = std::function<void(std::uint64_t, const Lane&)>;
  void read_constant(Tokens& tokens, const Type& type, std::uint64_t offset, const Visit& visit);
  /// Passes over the attributes between a type and its value, and adds those to `passing` that
  /// change how it is passed.
  ByValue skip_attributes(Tokens& tokens, std::string& passing);
  /// Of the registers of a function with this group of attributes, such as "#3".
  std::uint64_t vector_bytes(std::string_view group) const;

  /// The fields of the metadata with this name, such as "!7". Those of a list are "0", "1" and so
  /// on, and the kind is under "".
  std::map<std::string, std::string_view> metadata(std::string_view name) const;
  struct Place {
    std::string file;
    std::uint64_t line = 0;
  };
  /// The innermost that `is_wanted`, of a location and those into which it was inlined.
  std::optional<Place> place(std::uint32_t location,
                             const std::function<bool(const std::string&)>& is_wanted) const;

  Types types;
  bool is_x86 = true;
  /// Whether the flags let the compiler, or the start of the program, change what floats do.
  bool relaxes_floats = false;
  /// Whether a constant that has been read makes a number of an address.
  bool computes_with_addresses = false;

 private:
  void index_line(std::string_view line, std::string_view& rest);
  void index_global(std::string_view line);
  void index_function(std::string_view line, std::string_view& rest);
  Symbol& add_symbol(std::string_view token);
  Lane read_scalar(Tokens& tokens, const Type& type);
  Lane read_expression(Tokens& tokens, const Type& type);
  Lane read_typed_scalar(Tokens& tokens);

  const std::string text_;
  std::deque<Symbol> symbols_;
  std::unordered_map<std::string, std::uint32_t> numbers_;
  std::unordered_map<std::string, std::string> aliases_;
  std::unordered_map<std::string_view, std::string_view> metadata_;
  std::vector<std::string_view> groups_that_never_return_;
  std::map<std::string_view, std::uint64_t> vector_bytes_;
};

/// As the source spells it, where that can be told.
std::string demangled(const std::string& name);

/// In functions.cpp.
Function read_function(Module& module, std::string_view text);

}  // namespace weft::llvm
