#include "engine/cli/terminal.hpp"
#include "engine/cli/verdicts.hpp"
#include "engine/io/input_file.hpp"
#include "engine/support/text.hpp"
#include "engine/verify/massive/record.hpp"

#include <algorithm>

namespace weft::cli {
namespace {

Exit run_merge(const Arguments& arguments) {
  std::vector<std::pair<std::string, Record>> records;
  for (const std::string& path : arguments.operands) {
    InputFile file(path);
    const std::string text = Source(file.name(), file.read_all(max_text_bytes)).text;
    // Shards may have appended their lines to one file. A record that spans lines is alone in its.
    const bool by_lines = trim(text.substr(0, text.find('\n'))).ends_with('}');
    for (std::size_t start = 0, line = 1; start == 0 || start < text.size(); ++line) {
      const std::size_t end =
          by_lines ? std::min(text.find('\n', start), text.size()) : text.size();
      const std::string part = text.substr(start, end - start);
      if (start == 0 || !trim(part).empty())
        records.emplace_back(file.name(), read_record(Source(file.name(), part, line)));
      start = end + 1;
    }
  }
  const Verdict verdict = merge_records(records);
  arguments.has("--json") ? print(verdict_json("shards", verdict))
                          : print(verdict_text("shards", verdict));
  return exit_code(verdict);
}

}  // namespace

Command merge_command() {
  return {"merge",
          "Join the shards of a verification into one verdict",
          "FILE...",
          "What verify --shard printed, or its checkpoints",
          {json_option()},
          {"weft verify big.json --shard 0/2 > 0.json", "weft verify big.json --shard 1/2 > 1.json",
           "weft merge 0.json 1.json"},
          run_merge};
}

}  // namespace weft::cli
