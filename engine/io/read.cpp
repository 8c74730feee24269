// Chooses the reader for a file: JSON, source code, or one of the lists.
#include <algorithm>

#include "engine/io/code/detect_code.hpp"
#include "engine/io/code/read_code.hpp"
#include "engine/io/formats.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/logic/logic.hpp"
#include "engine/io/native.hpp"
#include "engine/io/sorterhunter.hpp"
#include "engine/io/text/detect.hpp"
#include "engine/io/text/formats.hpp"
#include "engine/io/text/preamble.hpp"
#include "engine/io/text/prose.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

struct Readable {
  std::string_view name;
  Grammar grammar;  // null for JSON and for circuits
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
    {"source", read_plain_calls},
    {"aiger", nullptr},
    {"blif", nullptr},
});

Model with_inputs_checked(Model model, const std::string& file, const ReadOptions& options) {
  const std::size_t inputs = std::visit([](const auto& held) { return held.inputs(); }, model);
  if (options.inputs.value_or(inputs) != inputs)
    fail("{}: the file states {} inputs, but {} were given", file, inputs,
         options.inputs.value_or(0));
  return model;
}

Model read_json(Source& source, const ReadOptions& options) {
  JsonObject object(JsonCursor::open(source));
  const bool flat = options.format.empty() ? object.has("nw") && !object.has("format")
                                           : options.format == "sorterhunter";
  return with_inputs_checked(
      flat ? Model(read_sorterhunter(std::move(object))) : read_native(std::move(object)),
      source.name, options);
}

// Whether the text is an object with a key that only Weft's or SorterHunter's JSON has.
bool is_known_json(Tokens tokens) {
  const std::string& text = tokens.source().text;
  if (!tokens.skip('{')) return false;
  tokens.skip_blank_lines();
  return tokens.peek().is_any("\"'") &&
         std::ranges::any_of(std::array{"\"format\"", "'format'", "\"nw\"", "'nw'", "\"gates\""},
                             [&](const char* key) { return text.find(key) != std::string::npos; });
}

void tell(const ReadOptions& options, const Source& source, std::string_view text,
          std::string_view as) {
  if (!text.empty() && options.on_note)
    options.on_note(fmt::format("{}: {} is read as {}", source.name, quote(text), as));
}

void hold_to(const Preamble& preamble, std::size_t size, const Source& source, const char* at) {
  if (preamble.comparators.value_or(size) == size) return;
  source.fail_at(at, "the heading states {} comparators, but the list has {}",
                 preamble.comparators.value_or(0), size);
}

Model read_list(Source& source, ReadOptions options) {
  Tokens tokens(source);
  const Preamble preamble(tokens);
  const std::string_view format = options.format.empty() ? detect_format(tokens) : options.format;
  if (format == "records") {
    unquote_records(source, tokens.peek().at());
    tokens = Tokens(source, tokens.peek().at());
  }
  const Grammar grammar = format == "records" ? read_records
                          : format == "json"  ? nullptr
                                              : find_named(readable, "format", format).grammar;
  if (grammar == nullptr) return read_json(source, options);
  if (!options.inputs) options.inputs = preamble.inputs;
  Network network = Listing::read(grammar, tokens, options);
  // Weft writes a network without comparators as its size, and nothing else.
  const auto is_letter = [](char c) { return is_word_character(c) && !is_digit(c); };
  if (network.size() == 0 &&
      std::ranges::count_if(source.text, is_letter) > std::ssize("Inputs") - 1)
    source.fail_at(tokens.peek().at(), "there are no comparators, only text");
  hold_to(preamble, network.size(), source, tokens.peek().at());
  tell(options, source, preamble.title, "a title");
  network.notes.name = valid_utf8(cut_short(preamble.title, 200));
  if (format == "source") network.notes.assumptions = {code::sorter_assumption("SWAP", 2)};
  if (const std::size_t said = preamble.mentioned_inputs.value_or(0);
      !options.inputs && said > network.inputs()) {
    network.notes.assumptions.push_back(
        fmt::format("there are {} inputs, though the text above speaks of {} (--inputs overrides)",
                    network.inputs(), said));
  }
  return network;
}

// Most lists are bare, and may be huge, so prose is looked for only once one cannot be read.
Model read_list_among_prose(Source& source, const Markup& markup, std::string_view header,
                            ReadOptions options) {
  refuse_error_cells(source);
  refuse_conditionals(source);
  strip_number_signs(source);
  refuse_second_block(source, markup);
  if (!options.inputs) options.inputs = markup.inputs;
  if (!header.empty()) strip_numbering_columns(source, header);
  Tokens tokens(source);
  const Preamble preamble(tokens);
  if (at_record(tokens)) return read_list(source, options);
  try {
    return read_list(source, options);
  } catch (const PlacedError&) {
    if (at_sn_header(tokens) && source.text.find_first_of("([") == std::string::npos) throw;
  }
  if (const std::string_view start =
          trim({tokens.peek().at(), source.text.data() + source.text.size()});
      start.starts_with('|') || start.starts_with('"') || start.starts_with(','))
    strip_numbering_columns(source, trim(start.substr(0, start.find('\n'))));
  const std::string remark = strip_prose(source);
  Model model = read_list(source, options);
  tell(options, source, remark, "a remark");
  return model;
}

std::vector<Reading> read_as_code(Source& source, const Markup& markup,
                                  const ReadOptions& options) {
  const std::string title = code::strip_prose(source, markup);
  const Tokens tokens(source);
  const Preamble stated(title, {source.text.data(), tokens.peek().at()});
  std::vector<Reading> readings = code::read_code(source, options, stated.inputs, markup.blocks);
  tell(options, source, title, "a title");
  const bool is_alone = std::ranges::count(readings, Reading::checked, &Reading::role) == 1;
  for (Reading& reading : readings) {
    reading.is_code = true;
    if (!reading.model || reading.role != Reading::checked) continue;
    std::visit(
        [&](auto& held) {
          if (is_alone) hold_to(stated, held.size(), source, tokens.peek().at());
          held.notes.name = valid_utf8(cut_short(title.empty() ? reading.function : title, 200));
        },
        *reading.model);
  }
  return readings;
}

std::vector<Reading> read_bytes(const std::string& file, std::string bytes,
                                const ReadOptions& options) {
  std::vector<Reading> one(1);
  const auto is_format = [&](std::string_view format, bool looks_so) {
    return options.format.empty() ? looks_so : options.format == format;
  };
  if (is_format("aiger", true) && bytes.starts_with("aig ") && is_aiger(bytes)) {
    one[0].model = with_inputs_checked(read_aiger(file, bytes), file, options);
    return one;
  }
  Source source(file, std::move(bytes));
  if (options.base.value_or(0) > 1)
    fail("wires count from 0 or from 1, not from {}", *options.base);
  if (trim(source.text).empty()) fail("{}: the file is empty", source.name);
  if (!options.format.empty()) find_named(readable, "format", options.format);
  if (const bool aiger = is_format("aiger", is_aiger(trim(source.text)));
      aiger || is_format("blif", is_blif(source.text))) {
    one[0].model = with_inputs_checked(
        aiger ? read_aiger(file, trim(source.text)) : read_blif(source), file, options);
    return one;
  }
  const bool is_bare_json = trim(source.text).starts_with("{\"");
  const Markup markup = is_bare_json ? Markup() : Markup(source);
  Tokens tokens(source);
  const Preamble preamble(tokens);
  const bool is_json = options.format.empty() ? is_known_json(tokens)
                                              : is_among(options.format, "weft sorterhunter");
  const bool may_be_code =
      !is_json && !is_bare_json && (options.format.empty() || options.format == "source");
  const bool is_plain =
      may_be_code && preamble.title.empty() && markup.blocks.empty() && are_plain_calls(tokens);
  const char* code = may_be_code && !is_plain ? code::last_line_of_code(source.text) : nullptr;
  // A title may look like a call.
  const bool only_in_title = code != nullptr &&
                             code < preamble.last_title.data() + preamble.last_title.size() &&
                             at_list(tokens);
  if ((code != nullptr && !only_in_title) ||
      (options.format == "source" && !is_plain && tokens.peek().kind != Token::end))
    return read_as_code(source, markup, options);
  if (!options.function.empty())
    fail("{}: --function is for source code, and this is none", source.name);
  one[0].model = is_json    ? read_json(source, options)
                 : is_plain ? read_list(source, options)
                            : read_list_among_prose(source, markup, preamble.last_title, options);
  return one;
}

}  // namespace

std::vector<std::string> readable_formats() { return names_of(readable); }

std::vector<Reading> load_all(const std::string& path, const ReadOptions& options) {
  InputFile file(path);
  file.unpack_if_gzipped();
  // An endless stream of binary data is refused by its first bytes, not by its length.
  const std::string_view start = file.peek(256);
  if (!is_aiger(start) && wide_encoding(start) == nullptr &&
      start.find('\0') != std::string_view::npos)
    fail("{}: this is not a text file", file.name());
  return read_bytes(file.name(), file.read_all(max_text_bytes), options);
}

Model from_text(std::string_view text, const ReadOptions& options) {
  std::vector<Reading> readings = read_bytes("text", std::string(text), options);
  keep_checked(readings, "text", options);
  return the_one(std::move(readings), "text");
}

}  // namespace weft
