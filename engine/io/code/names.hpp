// The names that a file gives to types, namespaces and imported functions. They are collected from
// the whole file without regard to scope, so a name that has two meanings has none.
#pragma once

#include <map>
#include <set>

#include "engine/io/code/macros.hpp"
#include "engine/io/code/numbers.hpp"
#include "engine/io/code/syntax.hpp"

namespace weft::code {

class Names {
 public:
  void collect(const Source& source, Dialect dialect, Lexemes lexemes, Budget& budget);

  /// With the file's aliases spelled out. `type` must outlive this. Throws Error for one that may
  /// or may not be a reference.
  const Type& resolved(const Type& type) const;
  std::string_view words_of(std::string_view words) const;
  /// Whether nothing is known of it: it is not built in, deduced, or a template's parameter.
  bool is_foreign(const Type& type) const;
  bool is_container(std::string_view name) const { return containers_.contains(name); }
  /// What `name` was imported from, as in "import minimum as least"; otherwise itself.
  std::string_view imported(std::string_view name) const;

 private:
  void add_alias(std::string_view name, const Type& type);

  std::map<std::string_view, std::optional<Type>> aliases_;
  std::set<std::string_view> deduced_, containers_;
  /// Aliases of which it cannot be told whether they copy a value or share it.
  std::set<std::string_view> unclear_;
  std::map<std::string_view, std::string_view> imports_;
  mutable std::map<const Type*, Type> resolved_;
};

}  // namespace weft::code
