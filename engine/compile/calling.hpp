// Makes the compiled call on symbolic keys, and gathers what comes of it as a design.
#pragma once

#include "engine/cells/design.hpp"
#include "engine/compile/compilers.hpp"
#include "engine/llvm/module.hpp"

namespace weft::compile {

class Caller {
 public:
  /// Throws Error if the compiler's output cannot be read at all.
  Caller(const Request& request, Compiled compiled);

  const std::string& compiler() const { return compiled_.compiler; }

  /// Fills an empty design, which must not outlive this. Its results are the value of the call if
  /// that depends on the keys and `wants_value`; otherwise they are what the call leaves in x.
  /// Throws Undecided, with the place, where the code cannot be run to its end. The hazards so far
  /// then stand.
  void call(std::size_t n, bool wants_value, cells::Design& design, const words::Limits& limits);

 private:
  std::string describe(std::uint32_t place) const;

  const Request& request_;
  Compiled compiled_;
  std::unique_ptr<llvm::Module> module_;
};

}  // namespace weft::compile
