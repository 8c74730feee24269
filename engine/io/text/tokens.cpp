#include "engine/io/text/tokens.hpp"

#include <cstring>

#include "engine/support/text.hpp"

namespace weft {
namespace {

// The text ends in a zero byte, so looking one past a byte that is not zero is safe.
bool is_no_break_space(const char* at) { return at[0] == '\xC2' && at[1] == '\xA0'; }

}  // namespace

void Tokens::skip_blanks() {
  for (;;) {
    if (*at_ == ' ' || *at_ == '\t' || *at_ == '\r') {
      ++at_;
    } else if (is_no_break_space(at_)) {
      at_ += 2;
    } else if (*at_ == '#' || (*at_ == '/' && at_[1] == '/')) {
      at_ += std::strcspn(at_, "\n\v");
    } else if (*at_ == '/' && at_[1] == '*') {
      const char* close = std::strstr(at_ + 2, "*/");
      if (close == nullptr) source_->fail_at(at_, "the file is cut short inside this comment");
      at_ = close + 2;
    } else {
      return;
    }
  }
}

Token Tokens::take() {
  const Token taken = next_;
  skip_blanks();
  const char* start = at_;
  Token::Kind kind = Token::number;
  while (is_digit(*at_)) ++at_;
  for (; is_word_character(*at_) && !is_no_break_space(at_); ++at_) kind = Token::word;
  if (at_ == start) {
    kind = *at_ == '\0'                            ? Token::end
           : *at_ == '\n' || *at_ == soft_line_end ? Token::line_end
                                                   : Token::mark;
    if (kind != Token::end) ++at_;
  }
  next_ = {kind, {start, at_}};
  return taken;
}

bool Tokens::skip(char mark) { return next_.is(mark) && take().is(mark); }

void Tokens::skip_blank_lines() {
  while (next_.kind == Token::line_end) take();
}

void Tokens::skip_line() {
  while (!take().ends_line()) {
  }
}

void Tokens::expect(char mark) {
  if (!skip(mark)) unexpected(quote({&mark, 1}));
}

std::uint64_t Tokens::number(std::string_view what) {
  if (next_.kind != Token::number) unexpected(what);
  const auto value = parse_unsigned(next_.text);
  if (!value) source_->fail_at(next_.at(), "the number {} is too large", quote(next_.text));
  take();
  return *value;
}

void Tokens::unexpected(std::string_view wanted) const {
  source_->fail_at(next_.at(), "expected {}, but found {}", wanted,
                   next_.kind == Token::end        ? "the end of the file: is it cut short?"
                   : next_.kind == Token::line_end ? "the end of the line"
                                                   : quote(next_.text));
}

}  // namespace weft
