// `weft bench`: a column for each file, so that a designer can choose among them on their own CPU.
#include <fmt/format.h>

#include <algorithm>

#include "engine/cli/common.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/cli/verdicts.hpp"
#include "engine/support/text.hpp"
#include "engine/verify/designer/throughput.hpp"

namespace weft::cli {
namespace {

std::string_view kernel_name(const Throughput::OnBits& result) {
  return result.generated ? "generated" : "layer";
}

JsonLine as_json(const std::string& file, double size, const Throughput& measured) {
  std::vector<std::string> kernels, keys, threads;
  for (const Throughput::OnBits& result : measured.bits) {
    kernels.push_back(JsonLine()
                          .text("isa", kernels::name(result.isa))
                          .text("kernel", kernel_name(result))
                          .real("compile_seconds", result.compile_seconds)
                          .real("inputs_per_second", result.inputs_per_second)
                          .real("gates_per_second", result.inputs_per_second * size)
                          .object());
  }
  for (const Throughput::OnKeys& result : measured.keys)
    keys.push_back(JsonLine()
                       .text("type", name(result.type))
                       .real("rows_per_second", result.rows_per_second)
                       .object());
  for (const Throughput::OnThreads& result : measured.threads) {
    JsonLine line;
    line.number("threads", result.threads).real("inputs_per_second", result.inputs_per_second);
    if (result.rows_per_second > 0) line.real("rows_per_second", result.rows_per_second);
    threads.push_back(line.object());
  }
  return JsonLine()
      .text("file", file)
      .raw("kernels", json_list(kernels))
      .raw("keys", json_list(keys))
      .raw("threads", json_list(threads));
}

// Rows stand in sections, and a row that a file has no figure for stays empty in its column.
class SideBySide {
 public:
  void add(const std::string& file, const Model& model, const Throughput& measured) {
    files_.push_back(file);
    std::visit(
        [&](const auto& held) {
          put(0, "inputs", std::to_string(held.inputs()));
          put(0, "size", std::to_string(held.size()));
          put(0, "depth", std::to_string(held.depth()));
        },
        model);
    const auto rate = [](double value) { return fmt::format("{:.3g}", value); };
    for (const Throughput::OnBits& result : measured.bits) {
      const std::string kernel =
          fmt::format("{} {}", kernels::name(result.isa), kernel_name(result));
      put(1, kernel, rate(result.inputs_per_second));
      put(2, kernel, fmt::format("{:.2f}", 1e3 * result.compile_seconds));
    }
    for (const Throughput::OnKeys& result : measured.keys)
      put(3, name(result.type), rate(result.rows_per_second));
    for (const Throughput::OnThreads& result : measured.threads) {
      put(4, std::to_string(result.threads), rate(result.inputs_per_second));
      if (result.rows_per_second > 0)
        put(5, std::to_string(result.threads), rate(result.rows_per_second));
    }
  }

  std::string text() const {
    constexpr std::array titles{"",
                                "0/1 inputs a second, by kernel",
                                "milliseconds to compile",
                                "rows a second, by type",
                                "0/1 inputs a second, by threads",
                                "int32 rows a second, by threads"};
    std::string table = line("", files_);
    for (std::size_t section = 0; section < sections_.size(); ++section) {
      if (section > 0 && !sections_[section].empty())
        table += fmt::format("\n{}\n", titles[section]);
      for (const auto& [label, cells] : sections_[section]) table += line(label, cells);
    }
    return table;
  }

 private:
  using Row = std::pair<std::string, std::vector<std::string>>;

  void put(std::size_t section, const std::string& label, const std::string& cell) {
    std::vector<Row>& rows = sections_[section];
    auto row = std::ranges::find(rows, label, &Row::first);
    if (row == rows.end()) row = rows.insert(row, {label, {}});
    row->second.resize(files_.size());
    row->second.back() = cell;
  }

  std::string line(const std::string& label, const std::vector<std::string>& cells) const {
    std::string text = fmt::format("  {:<18}", label);
    for (std::size_t i = 0; i < cells.size(); ++i)
      text += fmt::format("  {:>{}}", cells[i], std::max<std::size_t>(files_[i].size(), 9));
    return text + "\n";
  }

  std::vector<std::string> files_;
  std::array<std::vector<Row>, 6> sections_;
};

Exit run_bench(const Arguments& arguments) {
  std::vector<Model> models;
  for (const std::string& file : arguments.operands) {
    models.push_back(load_model(file, arguments));
    if (const auto property = read_property(arguments))
      std::visit([&](auto& held) { held.notes.property = property; }, models.back());
  }
  SideBySide table;
  for (std::size_t i = 0; i < models.size(); ++i) {
    const Throughput measured =
        measure_throughput(models[i], arguments.real("--seconds").value_or(0.2),
                           arguments.number("--threads").value_or(0));
    const auto size =
        static_cast<double>(std::visit([](const auto& held) { return held.size(); }, models[i]));
    if (arguments.has("--json")) print(as_json(arguments.operands[i], size, measured));
    table.add(arguments.operands[i], models[i], measured);
  }
  if (!arguments.has("--json")) print(table.text());
  return success;
}

}  // namespace

Command bench_command() {
  return {"bench",
          "Measure networks or circuits side by side, on bits and on keys",
          "FILE...",
          "Networks or circuits; - is standard input",
          Options{{"--seconds", "S", "Time for each kernel (default: 0.2)"},
                  property_option(),
                  threads_option()} +
              reading_options() + Options{json_option()},
          {"weft bench examples/sort4.cn", "weft bench shallow.json small.json --json"},
          run_bench};
}

}  // namespace weft::cli
