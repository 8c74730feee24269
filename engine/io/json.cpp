#include "engine/io/json.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <utility>

#include "engine/support/text.hpp"

namespace weft {
namespace {

using Json = nlohmann::json;

// Rewrites without moving anything, so that lines and columns stay right.
class Mender {
 public:
  explicit Mender(Source& source) : source_(source), text_(source.text) {}

  void run() {
    std::size_t depth = 0;
    std::size_t comma = std::string::npos;  // if nothing but blanks came after it
    for (; at_ < text_.size(); ++at_) {
      char& c = text_[at_];
      if (c == soft_line_end) c = ' ';
      if (c == ' ' || c == '\n' || c == '\r' || c == '\t') continue;
      if (c == '#' || (c == '/' && text_[at_ + 1] == '/') || (!started_ && c != '{')) {
        blank_through("\n");
        continue;
      }
      if (c == '/' && text_[at_ + 1] == '*') {
        blank_through("*/");
        continue;
      }
      started_ = true;
      c = c == '(' ? '[' : c == ')' ? ']' : c == 'T' ? 't' : c == 'F' ? 'f' : c;
      if ((c == '[' || c == '{') && ++depth > max_nesting) {
        source_.fail_at(&c, "brackets are nested more than {} deep, which is the limit",
                        max_nesting);
      }
      if (c == ']' || c == '}') {
        depth -= depth > 0 ? 1 : 0;
        if (comma != std::string::npos) text_[comma] = ' ';
      }
      comma = c == ',' ? at_ : std::string::npos;
      if (c == '"' || c == '\'') pass_string();
    }
    if (comma != std::string::npos && depth == 0) text_[comma] = ' ';
  }

 private:
  void blank_through(std::string_view end) {
    const std::size_t last =
        std::min(text_.find(end, at_), text_.size() - end.size()) + end.size() - 1;
    std::replace_if(
        &text_[at_], &text_[last] + 1, [](char c) { return c != '\n'; }, ' ');
    at_ = last;
  }

  void pass_string() {
    const char delimiter = std::exchange(text_[at_++], '"');
    while (at_ < text_.size() && text_[at_] != delimiter) at_ += text_[at_] == '\\' ? 2U : 1U;
    if (at_ < text_.size()) text_[at_] = '"';
  }

  const Source& source_;
  std::string& text_;
  std::size_t at_ = 0;
  bool started_ = false;
};

// Accepts everything that is well formed, and keeps none of it.
struct Checker {
  static bool null() { return true; }
  static bool boolean(bool) { return true; }
  static bool number_integer(Json::number_integer_t) { return true; }
  static bool number_unsigned(Json::number_unsigned_t) { return true; }
  static bool number_float(Json::number_float_t, const std::string&) { return true; }
  static bool string(std::string&) { return true; }
  static bool binary(Json::binary_t&) { return true; }
  static bool key(std::string&) { return true; }
  static bool start_object(std::size_t) { return true; }
  static bool end_object() { return true; }
  static bool start_array(std::size_t) { return true; }
  static bool end_array() { return true; }

  bool parse_error(std::size_t position, const std::string&, const Json::exception& error) const {
    const std::string& text = source.text;
    if (position > text.size())
      source.fail_at(&text[text.size()], "the file is cut short inside its JSON");
    std::string_view cause = error.what();
    if (const std::size_t dash = cause.find(" - "); dash != std::string_view::npos)
      cause.remove_prefix(dash + 3);
    source.fail_at(&text[std::max<std::size_t>(position, 1) - 1], "not valid JSON: {}",
                   cause.substr(0, std::min<std::size_t>(cause.find("; last read"), 120)));
  }

  const Source& source;
};

}  // namespace

JsonCursor JsonCursor::open(Source& source) {
  Mender(source).run();
  Checker checker{source};
  Json::sax_parse(source.text, &checker);
  return {source, source.text.data()};
}

void JsonCursor::skip_filler() {
  while (*at_ == ',' || *at_ == ' ' || *at_ == ':' || *at_ == '\n' || *at_ == '\r' || *at_ == '\t')
    ++at_;
}

void JsonCursor::enter(char bracket, std::string_view kind, std::string_view what) {
  const char* start = at_;
  if (*at_ != bracket) source_->fail_at(start, "{} must be {}, not {}", what, kind, quote(raw()));
  ++at_;
  skip_filler();
}

bool JsonCursor::leave(char bracket) {
  if (*at_ != bracket) return false;
  ++at_;
  skip_filler();
  return true;
}

std::string_view JsonCursor::raw() {
  const char* start = at_;
  const auto in_word = [](char c) { return c > ' ' && c != ',' && c != ']' && c != '}'; };
  if (*at_ != '"' && *at_ != '[' && *at_ != '{') {
    while (in_word(*at_)) ++at_;
  } else {
    for (std::size_t depth = 0; at_ == start || depth > 0; ++at_) {
      if (*at_ == '[' || *at_ == '{') ++depth;
      if (*at_ == ']' || *at_ == '}') --depth;
      if (*at_ != '"') continue;
      for (++at_; *at_ != '"';) at_ += *at_ == '\\' ? 2 : 1;
    }
  }
  const std::string_view text(start, at_);
  skip_filler();
  return text;
}

std::uint64_t JsonCursor::number(std::string_view what) {
  const std::string_view text = raw();
  // Some writers of JSON know only floating point.
  const auto value = parse_unsigned(text.ends_with(".0") ? text.substr(0, text.size() - 2) : text);
  if (!value)
    source_->fail_at(text.data(), "{} must be a whole number below 2^64, not {}", what,
                     quote(text));
  return *value;
}

std::string JsonCursor::string(std::string_view what) {
  const std::string_view text = raw();
  if (text[0] != '"')
    source_->fail_at(text.data(), "{} must be a string, not {}", what, quote(text));
  if (text.find('\\') == std::string_view::npos)
    return std::string(text.substr(1, text.size() - 2));
  return Json::parse(text).get<std::string>();
}

JsonObject::JsonObject(JsonCursor cursor) : start_(cursor) {
  cursor.each_member("the file", [&](const std::string& key) {
    if (!members_.emplace(key, cursor).second) {
      cursor.source().fail_at(cursor.at(), "the key {} appears twice", quote(key));
    }
    cursor.raw();
  });
}

JsonCursor JsonObject::take(const std::string& key) {
  if (!has(key)) start_.source().fail_at(start_.at(), "the key \"{}\" is missing", key);
  return members_.extract(key).mapped();
}

bool is_json(std::string_view text) { return Json::accept(text); }

}  // namespace weft
