// Runs one function on symbolic values. Nothing of the user's code is ever executed.
// machine.cpp has the statements and operators, calls.cpp the calls of functions that the file
// defines or leaves undefined, and library.cpp those that Weft knows.
#pragma once

#include "engine/io/code/callees.hpp"
#include "engine/io/code/memory.hpp"

namespace weft::code {

class Machine {
 public:
  /// `base` is the subscript of an array's first element.
  Machine(Outline& file, Callees& callees, std::int64_t base)
      : outline(file), memory(file, terms, algebra), callees_(callees), base_(base) {}

  /// Throws Error at a statement that it cannot follow.
  void run(const Function& function);

  /// Something that a function was given, of which nothing is known.
  struct Escape {
    Value value;
    const char* at;
  };

  Outline& outline;
  Terms terms;
  Algebra algebra{terms};
  Memory memory;
  Value result;
  std::vector<Escape> escapes;
  std::set<const Function*> inlined;
  /// The array that bare numbers were taken to count in, where no argument says which.
  Object* guessed_array = nullptr;

 private:
  /// How many values the context wants: `effect` is none.
  using Use = std::size_t;
  static constexpr Use effect = 0, one = 1;

  struct Operand {
    Value value;
    std::optional<Place> place{};
    /// It has no one place, but may be a reference all the same, as the result of std::min is.
    bool may_refer = false;
  };
  struct Call {
    const Syntax& syntax;
    std::string_view name, qualifier;
    /// A method's receiver comes first.
    std::vector<Operand> arguments;
    std::vector<Value> constants;
    bool is_method;
    Use use;
    /// It calls a parameter of the function that is being checked.
    bool is_of_parameter = false;
  };

  [[noreturn]] void refuse(const char* at, std::string_view why) const;
  Scope* new_scope(Scope* parent, bool is_function, const char* at);
  Value evaluate(const Syntax& node, Use use = one);
  Value compute(const Syntax& node, Use use);
  Operand operand(const Syntax& node);
  std::optional<Place> locate(const Syntax& node, Value& otherwise);
  std::optional<Place> find(std::string_view name) const;
  Place variable(const Syntax& name);
  std::optional<Place> element(const Value& array, const Value& subscript, const char* at);
  std::optional<Place> field(const Syntax& node, Value& otherwise);
  Value offset(const Value& pointer, std::int64_t by, const char* at);
  Value dereference(const Value& pointer, const char* at);
  Value combine(std::string_view op, Value left, Value right, const char* at);
  Value unary(const Syntax& node);
  Value truth(const Value& value);
  Value block(const Syntax& node, Use use);
  Value choice(const Syntax& node, Use use);
  Value branch(const Value& condition, const char* at, const std::function<Value(bool)>& arm);
  Value assignment(const Syntax& node);
  Value assign(const Syntax& target, const Value& value, const char* at);
  std::vector<Value> unpack(const Value& value, std::size_t count, const char* at);
  bool is_hoisted(const Syntax& node) const;
  void hoist(const Syntax& node);
  void declare(const Syntax& node);
  const Type* declared_type(const Syntax& declaration);
  Place bind(std::string_view name, const Type* type, const Operand& given, const char* at);
  Place bind_outside(std::string_view name, const Type& type, Object::Role role, const char* at);

  Value call(const Syntax& node, Use use);
  void take_arguments(Call& call);
  bool may_give_reference(const Syntax& node) const;
  const Function* overload(const Call& call, std::string_view name) const;
  Value enter(const Function& function, Scope* around, const Call& call);
  Value closure(const Syntax& node);
  Value undefined(const Call& call);
  Value assumed_sorter(const Call& call);
  Callees::Argument describe(const Operand& argument) const;
  Place array_for_numbers(const Call& call, const Callees::Roles& roles);
  Value opaque(const Call& call);
  void escape(const Value& value, const char* at, std::size_t depth = 0);

  std::optional<Value> library(const Call& call);
  std::optional<Value> extreme(const Call& call);
  std::optional<Value> swap_places(const Call& call);
  std::optional<Value> access(const Call& call);
  std::optional<Value> copy(const Call& call);
  std::optional<Value> coder(const Function& function, const Call& call);
  Value sorted(std::span<const Value> values, const char* at);
  Value key_of(const Value& value, const char* at);

  Callees& callees_;
  const std::int64_t base_;
  const Function* unit_ = nullptr;
  const Function* current_ = nullptr;
  std::deque<Scope> scopes_{1};  // the first holds the names that no function declares
  Scope* scope_ = &scopes_[0];
  std::deque<Type> deduced_types_;
  std::optional<Value> returned_;
  Use return_use_ = one;
  std::size_t depth_ = 0;
  std::size_t calls_open_ = 0;
  std::size_t branches_open_ = 0;
  std::string intrinsic_;  // the first of the minima and maxima that have their type in their name
  const char* bare_swap_ = nullptr;
  bool swaps_under_if_ = false;
};

}  // namespace weft::code
