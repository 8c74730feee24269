// Turns a source file and some calls into LLVM's IR. A few lines are added after the user's code,
// so static functions and templates just work. For entry 5 they define
//
//     void __weft_call_5(KEY* x, PAYLOAD* p)
//
// which makes the call, and hands what that gives to `__weft_result(address, size, kind)`.
#pragma once

#include "engine/cells/keys.hpp"
#include "engine/compile/child.hpp"
#include "weft/error.hpp"

namespace weft::compile {

/// A header may be C or C++.
enum class Language { c, cpp, header, rust };
/// By the ending of its name.
std::optional<Language> language_of(const std::string& path);

struct Call {
  std::string expression;
  cells::KeyType type;
  std::optional<cells::KeyType> payload{};
  /// Where the language has several names for such a type: the ones to use.
  std::string type_name{}, payload_name{};
  /// The function that it is to reach, where a macro of that name must not take its place.
  std::string function{};
};

struct Entry {
  Call call;
  /// The value of the constant n.
  std::size_t n;
};

struct Request {
  std::string path, flags;
  Language language;
  /// With none, the file is surveyed: the IR has each function that the file itself defines,
  /// without optimisation and with its types.
  std::vector<Entry> entries{};
};

/// The first three are those of KeyType. The members of a record lie in their order.
enum class ResultKind { unsigned_, signed_, floating, record, other, unordered_record, nothing };

struct Compiled {
  std::string text;
  /// Such as "clang 14.0.6 -O2", with all the flags that change what the code means.
  std::string compiler;
  Language language;
  /// Then an overflow is only poison.
  bool is_optimised;
  /// The name of the user's file in the debug information, where that is not its path, and its
  /// lines.
  std::string alias{};
  std::size_t lines = 0;
  /// From a survey of C or C++: the file's own text, with its macros expanded.
  std::string expanded{};
};

class NoCompiler : public Error {
 public:
  using Error::Error;
};

/// Throws Error with the compiler's own words if it refuses, or NoCompiler with what to install.
Compiled compile(const Request& request, const words::Limits& limits);

/// In clang.cpp and rustc.cpp.
Compiled by_clang(const Request& request, bool is_cpp, const words::Limits& limits);
Compiled by_rustc(const Request& request, const words::Limits& limits);
/// The first number with dots after `mark` in the text; empty if there is none.
std::string version_after(std::string_view text, std::string_view mark);

}  // namespace weft::compile
