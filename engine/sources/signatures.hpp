// The functions that a file defines, with their types as its compiler sees them: through macros,
// typedefs and aliases. They come from the debug information of a survey.
#pragma once

#include "engine/compile/calling.hpp"

namespace weft::sources {

struct Parameter {
  enum Form {
    other,
    nothing,  // void
    value,
    reference,
    pointer,
    array,      // by value or by reference, with a length
    std_array,  // likewise
    slice,      // or std::span
    vector,
  };
  Form form = other;
  /// Of the value, or of what it holds or points to.
  cells::KeyType type{};
  std::string type_name{}, name{};
  /// A pointer has one where it is declared as an array.
  std::optional<std::size_t> length{};
  bool is_constant = false, is_by_value = false;
};

struct Signature {
  /// The scope is such as "net::Sorter::".
  std::string name, scope;
  std::size_t line = 0;
  Parameter result{};
  std::vector<Parameter> parameters{};
  /// It is an instance of a template, which the file happens to use.
  bool is_instance = false;
  /// The lines of the file's functions that it may call, directly or not.
  std::vector<std::size_t> callees{};
};

/// In the order of the file.
std::vector<Signature> signatures_in(const compile::Caller& survey);

/// The lines of the file's own functions that a symbol may call, directly or not.
std::vector<std::size_t> lines_reached(const compile::Caller& caller, std::uint32_t symbol);
/// Those that its calls have run, since this was last asked.
std::vector<std::size_t> lines_entered(const compile::Caller& caller);

}  // namespace weft::sources
