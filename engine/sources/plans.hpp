// How to call a function, where its parameters say so. A plan is only a choice of call: the verdict
// names that call, and the compiler says what it means.
#pragma once

#include "engine/io/reading.hpp"
#include "engine/sources/signatures.hpp"

namespace weft::sources {

struct Plan {
  enum Length {
    fixed,    // by the signature: it is `keys`
    passed,   // the function is told it
    touched,  // a bare pointer: only what the function touches tells
  };
  compile::Call call;
  Length length;
  std::size_t keys = 0;
  /// Whether the call may give a key.
  bool gives_value = true;
};

/// Nothing unless the signature is plain. `has_payloads` makes a second pointer theirs.
std::optional<Plan> plan_for(const Signature& signature, compile::Language language,
                             bool has_payloads);

/// For a template or generic function: calls to try in turn, until one compiles. `keys` is 0 where
/// the text does not show it.
std::vector<Plan> plans_for(const FunctionHead& head, std::size_t keys, compile::Call types,
                            compile::Language language);

}  // namespace weft::sources
