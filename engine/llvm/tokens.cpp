#include "engine/llvm/tokens.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

#include "engine/support/text.hpp"

namespace weft::llvm {

std::string_view Tokens::next() {
  for (rest_ = trim(rest_); rest_.starts_with(';'); rest_ = trim(rest_))
    rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size()));
  const auto is_in_word = [](char c) {
    return is_word_character(c) || c == '.' || c == '$' || c == '-' || c == '+';
  };
  std::size_t end = !rest_.empty() && std::string_view("%@!#").find(rest_[0]) != npos ? 1 : 0;
  if (rest_.starts_with("c\"")) end = 1;
  if (rest_.substr(end).starts_with('"')) {
    end = std::min(rest_.find('"', end + 1), rest_.size() - 1) + 1;
  } else {
    while (end < rest_.size() && is_in_word(rest_[end])) ++end;
  }
  const std::string_view found = rest_.substr(0, std::max<std::size_t>(end, 1));
  rest_.remove_prefix(found.size());
  return std::exchange(token_, found);
}

bool Tokens::skip(std::string_view wanted) {
  if (token_ != wanted) return false;
  next();
  return true;
}

void Tokens::expect(std::string_view wanted) {
  if (!skip(wanted)) fail();
}

std::uint64_t Tokens::number() {
  const std::optional<std::uint64_t> value = parse_unsigned(token_);
  if (!value) fail();
  next();
  return *value;
}

void Tokens::skip_group() {
  std::size_t open = 0;
  do {
    if (token_.empty()) fail();
    const std::string_view token = next();
    if (token.size() != 1) continue;
    if (std::string_view("([{<").find(token[0]) != npos) ++open;
    if (std::string_view(")]}>").find(token[0]) != npos && open-- == 0) fail();
  } while (open > 0);
}

void Tokens::fail() const {
  throw Unsupported{"Weft cannot read the compiler's output at " + quote(token_)};
}

Tokens::Deeper::Deeper(Tokens& tokens) : tokens_(tokens) {
  constexpr int deepest = 64;
  if (tokens.depth_ == deepest) tokens.fail();
  ++tokens.depth_;
}

std::string unquoted(std::string_view token) {
  const std::size_t quote = token.find('"');
  if (quote == npos) return std::string(token.substr(std::min<std::size_t>(token.size(), 1)));
  token.remove_prefix(quote + 1);
  std::string text;
  for (std::size_t i = 0; i + 1 < token.size(); ++i) {
    unsigned char byte = token[i];
    if (byte == '\\' && token[i + 1] == '\\') {
      ++i;
    } else if (byte == '\\' && i + 3 < token.size()) {
      std::from_chars(&token[i + 1], &token[i + 3], byte, 16);
      i += 2;
    }
    text += static_cast<char>(byte);
  }
  return text;
}

}  // namespace weft::llvm
