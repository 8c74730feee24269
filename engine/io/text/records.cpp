// Records with named fields, as JSON, Python, Perl, Rust and C print them. A record of two numbers
// is a comparator. A record with a list is a layer or the network, and may state its size.
#include <algorithm>

#include "engine/io/text/formats.hpp"
#include "engine/io/text/prose.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

class RecordReader {
 public:
  RecordReader(Tokens& tokens, Listing& listing) : tokens_(tokens), listing_(listing) {}

  void run() {
    for (skip_gaps(); tokens_.peek().kind != Token::end; skip_gaps()) {
      take_key();
      const Tokens start = tokens_;
      const Shape shape = value(0);
      if (shape == scalar) start.unexpected("a list or record in brackets");
      if (shape == network && std::exchange(has_network_, true)) fail_as_second(start);
    }
  }

 private:
  enum Shape { scalar, empty, comparator, list, network };
  struct Field {
    std::string key;
    Tokens value;
  };

  [[noreturn]] static void fail_as_second(const Tokens& at) {
    at.source().fail_at(at.peek().at(), "a second list starts here: keep one network in a file");
  }

  void skip_gaps() {
    while (tokens_.peek().kind == Token::line_end || tokens_.peek().is_any(",;")) tokens_.take();
  }

  // "lo:", "lo =>" or ".lo =".
  std::string take_key() {
    Tokens ahead = tokens_;
    ahead.skip('.');
    const Token name = ahead.take();
    if (name.kind != Token::word || (!ahead.skip(':') && !ahead.skip('=')) || ahead.peek().is(':'))
      return "";
    ahead.skip('>');
    ahead.skip_blank_lines();
    tokens_ = ahead;
    return lower_case(name.text);
  }

  Shape value(std::size_t depth) {
    const Tokens start = tokens_;
    std::string_view constructor;
    while (tokens_.peek().kind == Token::word || tokens_.peek().kind == Token::number ||
           tokens_.peek().is_any(":.-"))
      constructor = tokens_.take().text;
    if (!tokens_.peek().is_any(openers)) {
      if (constructor.empty()) tokens_.unexpected("a value");
      return scalar;
    }
    if (start.peek().kind == Token::number) tokens_.unexpected("','");
    if (depth > max_nesting)
      start.source().fail_at(start.peek().at(),
                             "brackets are nested more than {} deep, which is the limit",
                             max_nesting);
    return group(constructor, depth);
  }

  Shape group(std::string_view constructor, std::size_t depth) {
    const Tokens start = tokens_;
    const char close = closers[openers.find(tokens_.take().text[0])];
    const std::size_t before = count_;
    std::vector<Field> scalars;
    Shape inner = empty;
    for (skip_gaps(); !tokens_.skip(close); skip_gaps()) {
      Field field{take_key(), tokens_};
      const Shape shape = value(depth + 1);
      if (shape == scalar) scalars.push_back(field);
      if (shape <= empty) continue;
      const bool is_part = field.key.empty() ? shape != network : is_layer_word(field.key);
      if (inner != empty && (!is_part || inner == network)) fail_as_second(field.value);
      inner = shape;
    }
    if (inner == empty)
      return scalars.empty() ? empty : add_comparator(start, constructor, scalars);
    if (inner == comparator && count_ > before + 1) listing_.end_layer();
    bool is_whole = inner == network;
    // A "size" may be that of the inputs, which must then be known.
    std::stable_partition(scalars.begin(), scalars.end(),
                          [](const Field& field) { return field.key != "size"; });
    for (const Field& field : scalars)
      is_whole = describes_network(field, count_ - before) || is_whole;
    return is_whole ? network : inner == comparator && count_ == before + 1 ? comparator : list;
  }

  static bool is_numbering(const Field& field) {
    return is_layer_word(field.key) || is_among(field.key, "id index");
  }

  void check_layer(const Field& field) {
    const Token value = field.value.peek();
    const auto number = is_layer_word(field.key) ? parse_unsigned(value.text) : std::nullopt;
    if (number && *number < std::exchange(layer_, *number))
      field.value.source().fail_at(
          value.at(), "an earlier layer follows a later one: put the records in order");
  }

  // As "n", "n_inputs", "numInputs" and "wire_count" do.
  static bool counts_inputs(std::string key) {
    std::erase(key, '_');
    if (key.ends_with("count")) key.replace(key.size() - 5, 5, "s");
    return is_among(key, "n width") ||
           std::ranges::any_of(
               split("inputs wires channels lines elements", ' '), [&](std::string_view what) {
                 return key.ends_with(what) &&
                        (key == what || is_among(key.substr(0, key.size() - what.size()),
                                                 "n num nb nr numberof numof"));
               });
  }

  bool describes_network(const Field& field, std::size_t comparators) {
    Tokens value = field.value;
    const char* at = value.peek().at();
    if (field.key.empty()) value.unexpected("a comparator");
    check_layer(field);
    if (counts_inputs(field.key)) {
      inputs_ = value.number("the number of inputs");
      listing_.state_inputs(at, inputs_);
    } else if (field.key == "base") {
      listing_.state_base(std::min<std::uint64_t>(value.number("0 or 1"), 1));
    } else if (is_among(field.key, "comparators length l size count") &&
               value.peek().kind == Token::number) {
      const std::uint64_t stated = value.number("a count");
      if (stated != comparators && field.key == "size" && inputs_ == 0)
        listing_.state_inputs(at, stated);
      if (stated != comparators && (field.key != "size" || (inputs_ != 0 && inputs_ != stated)))
        value.source().fail_at(at, "the record states {} comparators, but the list has {}", stated,
                               comparators);
    } else if (is_among(field.key,
                        "descending reverse reversed ascending direction dir order swap") ||
               field.key.starts_with("repeat") || field.key.starts_with("mirror")) {
      value.source().fail_at(at, "the field {} may change what the list means", quote(field.key));
    }
    return !is_numbering(field);
  }

  // All must be written alike, so that no field or name can mean "the other way round".
  Shape add_comparator(const Tokens& start, std::string_view constructor,
                       std::vector<Field>& wires) {
    for (const Field& field : wires) check_layer(field);
    std::erase_if(wires, is_numbering);
    std::vector<std::string> keys;
    keys.reserve(wires.size());
    for (const Field& wire : wires) keys.push_back(wire.key);
    if (count_++ == 0) {
      constructor_ = constructor;
      keys_ = keys;
      if (!keys.empty() && (end_named(keys[0]) > end_named(keys.back()) ||
                            is_among(keys[0], "to right second b j y")))
        std::ranges::reverse(keys_);
    }
    const bool is_named = !keys.empty() && !keys[0].empty();
    if (wires.empty() || constructor != constructor_ || (is_named && keys.size() != 2) ||
        (is_named ? !std::ranges::is_permutation(keys, keys_) : !keys_[0].empty()))
      start.source().fail_at(
          start.peek().at(),
          "expected a comparator with the two wires, and no other field, written like the first");
    if (is_named && keys != keys_) std::ranges::reverse(wires);
    for (Field& wire : wires) {
      listing_.take_wire(wire.value);
      if (!wire.value.peek().is_any(",;)]}") && !wire.value.peek().ends_line())
        wire.value.unexpected("','");
    }
    listing_.end_comparator();
    return comparator;
  }

  Tokens& tokens_;
  Listing& listing_;
  std::size_t count_ = 0;
  std::uint64_t inputs_ = 0;
  std::uint64_t layer_ = 0;
  bool has_network_ = false;
  std::string_view constructor_;
  std::vector<std::string> keys_;
};

}  // namespace

bool at_record(Tokens tokens) {
  if (tokens.peek().kind == Token::word) tokens.take();
  if (!tokens.peek().is_any(openers)) return false;
  for (std::size_t i = 0; i < max_nesting && (tokens.peek().is_any("([{.\"'") ||
                                              tokens.peek().kind == Token::line_end);
       ++i)
    tokens.take();
  if (tokens.take().kind != Token::word) return false;
  while (tokens.peek().is_any("\"'") || tokens.peek().kind == Token::word) tokens.take();
  return tokens.peek().is_any(":=({");
}

void unquote_records(Source& source, const char* from) {
  std::string& text = source.text;
  for (auto at = static_cast<std::size_t>(from - text.data());
       (at = text.find_first_of("\"'#/", at)) != text.npos; ++at) {
    if (text[at] == '#' || text[at] == '/') {
      at = std::min(text.find('\n', at), text.size() - 1);
      continue;
    }
    std::size_t end = at + 1;
    while (end < text.size() && text[end] != text[at]) end += text[end] == '\\' ? 2 : 1;
    if (end >= text.size()) source.fail_at(&text[at], "the file is cut short inside this string");
    const std::string_view inside(&text[at + 1], &text[end]);
    const bool is_plain = !inside.empty() && std::ranges::all_of(inside, is_word_character);
    if (!is_plain && inside.find_first_of("([:") != inside.npos &&
        inside.find("://") == inside.npos &&
        std::ranges::count_if(inside, is_digit) >
            std::ranges::count_if(inside, is_word_character) / 2 &&
        inside.find('-') == inside.npos)
      source.fail_at(&text[at], "this string may hold comparators: write them as a list");
    text[at] = text[end] = ' ';
    if (!is_plain) {
      blank(source, inside);
      text[at] = 's';
    }
    at = end;
  }
}

void read_records(Tokens tokens, Listing& listing) { RecordReader(tokens, listing).run(); }

}  // namespace weft
