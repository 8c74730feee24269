// Makes a compiled call on symbolic keys, and gathers what comes of it as a design.
#pragma once

#include <set>
#include <utility>

#include "engine/cells/design.hpp"
#include "engine/compile/compilers.hpp"
#include "engine/llvm/module.hpp"

namespace weft::compile {

/// One run of an entry of the request.
struct Run {
  std::size_t entry;
  /// The length of x and p.
  std::size_t keys;
  /// The results are then the value of the call, if that depends on the keys. Otherwise they are
  /// what the call leaves in x.
  bool wants_value;
  /// If there are any, the keys are these constants, and any value of the call is taken.
  std::span<const std::uint64_t> values{};
  /// With `wants_value`: any value that the call has is its result, as that of a median is.
  bool promises_value = false;
};

class Caller {
 public:
  /// Throws Error if the compiler's output cannot be read at all.
  Caller(Request request, Compiled compiled);
  Caller(const Request& request, const words::Limits& limits)
      : Caller(request, compile(request, limits)) {}

  const Request& request() const { return request_; }
  const Compiled& compiled() const { return compiled_; }
  const llvm::Module& module() const { return *module_; }
  std::uint32_t symbol_of(std::size_t entry) const;

  /// Fills an empty design, which must not outlive this. Returns how many keys there are up to the
  /// last that the call touches. Throws Undecided, with the place, where the code cannot be run to
  /// its end.
  std::size_t call(const Run& run, cells::Design& design, const words::Limits& limits) const;
  /// The functions that calls on symbolic keys have run since this was last asked.
  std::set<std::uint32_t> take_entered() const { return std::exchange(entered_, {}); }

 private:
  std::string describe(std::uint32_t place) const;

  Request request_;
  Compiled compiled_;
  std::unique_ptr<llvm::Module> module_;
  mutable std::set<std::uint32_t> entered_;
};

}  // namespace weft::compile
