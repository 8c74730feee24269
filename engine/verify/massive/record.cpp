#include "engine/verify/massive/record.hpp"

#include <charconv>

#include "engine/io/native.hpp"
#include "engine/support/hash.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

constexpr std::uint64_t record_version = 1;

constexpr std::array<std::pair<const char*, std::uint64_t Record::*>, 9> record_numbers{
    {{"job", &Record::job},
     {"shard", &Record::shard},
     {"shards", &Record::shards},
     {"sweep", &Record::sweep},
     {"chunks", &Record::chunks},
     {"inputs", &Record::inputs},
     {"checked_before", &Record::checked_before},
     {"chunks_done", &Record::chunks_done},
     {"checked", &Record::checked}}};

std::uint64_t checksum(const Record& record) {
  Hash hash;
  hash.add(record.property).add(record.method);
  for (const auto& [key, member] : record_numbers) hash.add(record.*member);
  if (const auto& example = record.counterexample) {
    hash.add(example->input).add(example->output);
    for (const Wire wire : example->wrong_outputs) hash.add(wire);
  }
  return hash.value();
}

// As strings, since many tools that pass JSON along round numbers above 2^53.
std::uint64_t take_number(JsonObject& object, const std::string& key) {
  JsonCursor cursor = object.take(key);
  const char* start = cursor.at();
  const auto number = parse_unsigned(cursor.string(key));
  if (!number) cursor.source().fail_at(start, "\"{}\" must hold a whole number", key);
  return *number;
}

}  // namespace

std::string to_json(const Record& record) {
  JsonLine line;
  line.text("format", "weft-checkpoint")
      .number("version", record_version)
      .text("property", record.property)
      .text("method", record.method);
  for (const auto& [key, member] : record_numbers) line.text(key, std::to_string(record.*member));
  line.real("seconds", record.seconds);
  if (const auto& example = record.counterexample) {
    line.text("input", example->input)
        .text("output", example->output)
        .raw("wrong_outputs", json_list(decimals(example->wrong_outputs)));
  }
  return line.text("checksum", std::to_string(checksum(record))).object();
}

Record read_record(Source source) {
  if (!trim(source.text).starts_with('{'))
    fail("{}: neither a checkpoint nor the result of verify --shard", source.name);
  JsonObject object(JsonCursor::open(source));
  if (object.has("record")) object = JsonObject(object.take("record"));
  if (!object.has("format") || object.take("format").raw() != "\"weft-checkpoint\"") {
    fail("{}: neither a checkpoint nor the result of verify --shard", source.name);
  }
  check_version(object, record_version);
  Record record;
  record.property = object.take("property").string("property");
  record.method = object.take("method").string("method");
  for (const auto& [key, member] : record_numbers) record.*member = take_number(object, key);
  const std::string_view seconds = object.take("seconds").raw();
  std::from_chars(seconds.data(), seconds.data() + seconds.size(), record.seconds);
  if (object.has("input")) {
    Counterexample& example = record.counterexample.emplace();
    example.input = object.take("input").string("input");
    example.output = object.take("output").string("output");
    JsonCursor wires = object.take("wrong_outputs");
    read_comparator(wires, example.output.size(), example.wrong_outputs);
  }
  const bool possible = record.shard < record.shards && record.chunks_done <= record.own_chunks() &&
                        (!record.counterexample || !record.counterexample->wrong_outputs.empty());
  if (take_number(object, "checksum") != checksum(record) || !possible)
    fail("{}: the record is damaged: its checksum does not match", source.name);
  return record;
}

}  // namespace weft
