// sort, argsort, median, select and topk, which differ only in a few options.
#include "engine/batch/files/rows.hpp"

#include "engine/cli/common.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/io/arrays/line.hpp"
#include "engine/support/text.hpp"

namespace weft::cli {
namespace {

struct Variant {
  std::string name, summary;
  Operation operation;
  Options options;
  std::vector<std::string> examples;
};

std::vector<Variant> variants() {
  const Option descending{"--descending", "", "Largest first; NaN still comes last"};
  return {{"sort",
           "Sort each row of an array",
           Operation::sort,
           {descending,
            {"--values", "FILE", "A .npy array that moves with the keys, stably"},
            {"--values-output", "OUT", "Where those values go"}},
           {"weft sort examples/rows.csv", "weft sort in.npy -o out.npy --axis 0",
            "weft sort in.bin -o out.bin --dtype float32 --row-length 16"}},
          {"argsort",
           "Give the indices that sort each row, stably",
           Operation::argsort,
           {descending},
           {"weft argsort examples/rows.csv"}},
          {"median",
           "Take the median of each row",
           Operation::mean_median,
           {{"--skip-nan", "", "Leave NaN out; otherwise a row with one gives NaN"},
            {"--middle",
             "M",
             "For an even length: mean (default), low or high",
             "",
             {"mean", "low", "high"}}},
           {"weft median examples/rows.csv",
            "weft median frames.npy --axis 0 --skip-nan -o still.npy"}},
          {"select",
           "Take the value of one rank from each row",
           Operation::select,
           {{"--rank", "R", "Its place in the sorted row, from 0"}, descending},
           {"weft select examples/rows.csv --rank 1"}},
          {"topk",
           "Take the k largest of each row, largest first",
           Operation::topk,
           {{"--count", "K", "How many", "-k"},
            {"--ascending", "", "The k smallest, smallest first"},
            {"--descending", "", "The default"}},
           {"weft topk examples/rows.csv -k 2"}}};
}

Operation operation_of(Operation operation, const Arguments& arguments) {
  const std::string middle = arguments.text("--middle").value_or("mean");
  if (middle != "mean" && middle != "low" && middle != "high")
    fail_unknown("middle", middle, {"mean", "low", "high"});
  return middle == "low"    ? Operation::low_median
         : middle == "high" ? Operation::high_median
                            : operation;
}

TableOptions table_options(const Arguments& arguments) {
  TableOptions table{.skip = arguments.number("--skip").value_or(0),
                     .keep_empty = arguments.has("--keep-empty"),
                     .on_note = report};
  if (const auto columns = arguments.text("--columns")) {
    std::vector<std::string_view> names;
    split_cells(*columns, ',', names);
    if (names.empty()) fail("--columns needs names or numbers, such as t1,t2 or 2-5");
    table.columns.assign(names.begin(), names.end());
  }
  if (const auto type = arguments.text("--dtype")) table.type = parse_key_type(*type);
  if (const auto mark = arguments.text("--decimal")) {
    if (mark != "." && mark != ",") fail("--decimal takes . or , not {}", quote(*mark));
    table.decimal_mark = mark->front();
  }
  return table;
}

Exit run_rows(Operation operation, const Arguments& arguments) {
  FileJob job{.operation = operation_of(operation, arguments),
              .input = arguments.operands[0],
              .output = arguments.text("--output").value_or("-"),
              .axis = arguments.signed_number("--axis").value_or(-1),
              .table = table_options(arguments),
              .row_length = arguments.number("--row-length"),
              .offsets = arguments.text("--offsets")};
  if (operation == Operation::select) job.parameter = arguments.required_number("--rank");
  if (operation == Operation::topk) job.parameter = arguments.required_number("--count");
  if (arguments.has("--values") != arguments.has("--values-output"))
    fail("--values and --values-output go together");
  if (arguments.has("--values"))
    job.values = {arguments.values.at("--values"), arguments.values.at("--values-output")};
  if (arguments.has("--ascending") && arguments.has("--descending"))
    fail("--ascending and --descending exclude each other");

  const auto file = arguments.text("--network");
  const std::optional<Model> model =
      file ? std::optional(load(*file, {.on_note = report})) : std::nullopt;
  ProgressBar bar("%");
  job.options = {.descending = arguments.has("--descending") ||
                               (operation == Operation::topk && !arguments.has("--ascending")),
                 .skip_nan = arguments.has("--skip-nan"),
                 .threads = arguments.number("--threads").value_or(0),
                 .network = model ? &as_network(*model, *file) : nullptr,
                 .trust = arguments.has("--trust"),
                 .on_progress = [&](double share) { bar.show("rows", 100 * share, 100); }};
  run_on_file(job);
  return success;
}

}  // namespace

Command rows_command(const std::string& name) {
  const Variant variant = find_named(variants(), "command", name);
  const Options shared{
      {"--output", "OUT",
       "Ends in .npy, .csv, .tsv, .txt or .bin, else is like IN (default: standard output)", "-o"},
      {"--axis", "A", "The axis along which rows lie (default: -1, the last)"},
      {"--network", "FILE", "Run this network, once it is proved"},
      {"--trust", "", "Also run a network that is neither proved nor refuted"},
      {"--dtype", "TYPE", "int8 to uint64, float32 or float64: for raw binary, or to read text as"},
      {"--row-length", "N", "IN is raw binary, in rows of N"},
      {"--offsets", "FILE",
       "A .npy array: row i of the 1-D IN is from offsets[i] to offsets[i + 1]"},
      {"--columns", "LIST",
       "The columns of text that hold values: names, or numbers from 1, as 2-5"},
      {"--keep-empty", "",
       "Read empty cells at the end of a row, and empty rows, as missing values"},
      {"--decimal", ".|,", "The decimal mark of text, where it is unclear"},
      {"--skip", "N", "Lines of text to pass over, such as a header made of numbers"},
      threads_option()};
  return {name,
          variant.summary,
          "IN",
          "A .npy, CSV, TSV, text or raw binary file; - is standard input",
          variant.options + shared,
          variant.examples,
          [operation = variant.operation](const Arguments& arguments) {
            return run_rows(operation, arguments);
          }};
}

}  // namespace weft::cli
