#include "engine/io/formats.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/native.hpp"
#include "engine/io/sorterhunter.hpp"
#include "engine/io/text/detect.hpp"
#include "engine/io/text/formats.hpp"
#include "engine/support/text.hpp"

#include <algorithm>

#include "engine/io/text/preamble.hpp"

namespace weft {
namespace {

struct Readable {
  std::string_view name;
  Grammar grammar;  // null for JSON
};

constexpr auto readable = std::to_array<Readable>({
    {"weft", nullptr},
    {"sorterhunter", nullptr},
    {"tuples", read_tuples},
    {"networksort", read_tuples},
    {"cn", read_cn},
    {"knuth", read_knuth},
    {"sn", read_sn},
    {"pairs", read_pairs},
    {"contest", read_contest},
    {"source", read_source},
});

// Text copied from a Markdown page comes between lines of backticks.
void blank_fences(std::string& text) {
  for (std::size_t at = 0; (at = text.find("```", at)) != std::string::npos; ++at) {
    if (at > 0 && text[at - 1] != '\n') continue;
    std::fill(&text[at], &text[std::min(text.find('\n', at), text.size())], ' ');
  }
}

Model read_json(Source& source, const ReadOptions& options) {
  JsonObject object(JsonCursor::open(source));
  const bool flat = options.format.empty() ? object.has("nw") && !object.has("format")
                                           : options.format == "sorterhunter";
  Model model = flat ? Model(read_sorterhunter(std::move(object))) : read_native(std::move(object));
  const std::size_t inputs = std::visit([](const auto& held) { return held.inputs(); }, model);
  if (options.inputs.value_or(inputs) != inputs)
    fail("{}: the file states {} inputs, but {} were given", source.name, inputs, *options.inputs);
  return model;
}

Model read_model(Source source, ReadOptions options) {
  if (options.base.value_or(0) > 1)
    fail("wires count from 0 or from 1, not from {}", *options.base);
  if (trim(source.text).empty()) fail("{}: the file is empty", source.name);
  blank_fences(source.text);
  Tokens tokens(source);
  const Preamble preamble(tokens);
  const std::string_view format = options.format.empty() ? detect_format(tokens) : options.format;
  const Grammar grammar =
      format == "json" ? nullptr : find_named(readable, "format", format).grammar;
  if (grammar == nullptr) return read_json(source, options);

  if (!preamble.title.empty() && options.on_note)
    options.on_note(fmt::format("{}: {} is read as a title", source.name, quote(preamble.title)));
  if (!options.inputs) options.inputs = preamble.inputs;
  Network network = Listing::read(grammar, tokens, options);
  if (preamble.comparators.value_or(network.size()) != network.size()) {
    source.fail_at(tokens.peek().at(), "the heading states {} comparators, but the list has {}",
                   *preamble.comparators, network.size());
  }
  network.notes.name = valid_utf8(preamble.title.substr(0, 200));
  return network;
}

}  // namespace

std::vector<std::string> readable_formats() { return names_of(readable); }

Model load(const std::string& path, const ReadOptions& options) {
  InputFile file(path);
  // An endless stream of binary data is refused by its first bytes, not by its length.
  const std::string_view start = file.peek(256);
  if (wide_encoding(start) == nullptr && start.find('\0') != std::string_view::npos)
    fail("{}: this is not a text file", file.name());
  return read_model(Source(file.name(), file.read_all(max_text_bytes)), options);
}

Model from_text(std::string_view text, const ReadOptions& options) {
  return read_model(Source("text", std::string(text)), options);
}

}  // namespace weft
