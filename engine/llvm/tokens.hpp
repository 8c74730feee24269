// The words and signs of LLVM's text.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace weft::llvm {

/// Thrown at what Weft cannot read or run. It says nothing of whether the code is right.
struct Unsupported {
  std::string what;
};

/// A name keeps its %, @ or !, and a string its quotes. At the end, the token is empty.
class Tokens {
 public:
  explicit Tokens(std::string_view text) : rest_(text) { next(); }

  std::string_view peek() const { return token_; }
  std::string_view next();
  bool skip(std::string_view wanted);
  void expect(std::string_view wanted);
  std::uint64_t number();
  /// One token; or if that opens a bracket, all up to its partner.
  void skip_group();
  [[noreturn]] void fail() const;

  /// While one lives, the reader is one level deeper. There is a limit, for the sake of the stack.
  class Deeper {
   public:
    explicit Deeper(Tokens& tokens);
    Deeper(const Deeper&) = delete;
    Deeper& operator=(const Deeper&) = delete;
    ~Deeper() { --tokens_.depth_; }

   private:
    Tokens& tokens_;
  };

 private:
  std::string_view rest_, token_;
  int depth_ = 0;
};

/// Without its sigil, quotes and escapes.
std::string unquoted(std::string_view token);

}  // namespace weft::llvm
