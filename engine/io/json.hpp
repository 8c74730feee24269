// JSON without a document tree, which for a large network would take ten times the file's size.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

#include "engine/io/source.hpp"
#include "engine/support/json_line.hpp"

namespace weft {

/// A place in JSON text that is known to be well formed. Errors name the line and column.
class JsonCursor {
 public:
  /// Checks the whole text, after mending in place what people and Python add to JSON: a title,
  /// comments, single quotes, parentheses and trailing commas.
  static JsonCursor open(Source& source);

  const Source& source() const { return *source_; }
  const char* at() const { return at_; }

  /// Each of these consumes one value. `what` names it in an error.
  std::uint64_t number(std::string_view what);
  std::string string(std::string_view what);
  std::string_view raw();

  /// Calls element(), which must consume one value, for each element of an array.
  template <class Element>
  void each_element(std::string_view what, Element element) {
    enter('[', "a list", what);
    while (!leave(']')) element();
  }

  /// Calls member(key), which must consume one value, for each member of an object.
  template <class Member>
  void each_member(std::string_view what, Member member) {
    enter('{', "an object", what);
    while (!leave('}')) member(string("a key"));
  }

 private:
  JsonCursor(const Source& source, const char* at) : source_(&source), at_(at) { skip_filler(); }
  void skip_filler();
  void enter(char bracket, std::string_view kind, std::string_view what);
  bool leave(char bracket);

  const Source* source_;
  const char* at_;
};

/// The members of an object, to be read in any order.
class JsonObject {
 public:
  explicit JsonObject(JsonCursor cursor);

  bool has(const std::string& key) const { return members_.contains(key); }
  /// Removes the member, so that `rest` holds the ones that nobody asked for.
  JsonCursor take(const std::string& key);
  const std::map<std::string, JsonCursor>& rest() const { return members_; }

 private:
  JsonCursor start_;
  std::map<std::string, JsonCursor> members_;
};

bool is_json(std::string_view text);

}  // namespace weft
