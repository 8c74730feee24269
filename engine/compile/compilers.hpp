// Turns a source file and a call into LLVM's IR. A few lines are added after the user's code, so
// static functions and templates just work. For each number of keys they define
//
//     void __weft_call_5(KEY* x, PAYLOAD* p)
//
// which makes the call, and hands what that gives to `__weft_result(address, size, kind)`.
#pragma once

#include "engine/cells/keys.hpp"
#include "engine/compile/child.hpp"

namespace weft::compile {

struct Request {
  std::string path, call, flags;
  cells::KeyType type;
  std::optional<cells::KeyType> payload;
  std::size_t least, most;
};

/// The first three are those of KeyType.
enum class ResultKind { unsigned_, signed_, floating, record, other };

struct Compiled {
  std::string text;
  /// Such as "clang 14.0.6 -O2", with all the flags that change what the code means.
  std::string compiler;
  /// Then an overflow is only poison.
  bool is_optimised;
  /// The name of the user's file in the debug information, where that is not its path, and its
  /// lines.
  std::string alias{};
  std::size_t lines = 0;
};

/// Throws Error with the compiler's own words if it refuses, or with what to install.
Compiled compile(const Request& request, const words::Limits& limits);

/// In clang.cpp and rustc.cpp.
Compiled by_clang(const Request& request, bool is_cpp, const words::Limits& limits);
Compiled by_rustc(const Request& request, const words::Limits& limits);
/// The first number with dots after `mark` in the text; empty if there is none.
std::string version_after(std::string_view text, std::string_view mark);

}  // namespace weft::compile
