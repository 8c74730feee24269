// Commands describe themselves in tables. Help, parsing and completion all come from those.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace weft::cli {

enum Exit { success = 0, refuted = 1, bad_input = 2, undecided = 3 };

struct Option {
  std::string name;   // "--output"
  std::string value;  // "FILE"; empty for a flag
  std::string help;
  std::string letter{};                // "-o"
  std::vector<std::string> choices{};  // for completion
  bool repeats = false;                // the values are then joined by commas
};
using Options = std::vector<Option>;

Options operator+(Options options, const Options& more);

/// Words in lines that fit the help.
std::string wrapped(const std::vector<std::string>& words);

/// What the user typed. The getters take an Option's name, and throw Error on a bad value.
class Arguments {
 public:
  bool has(const std::string& name) const { return values.contains(name); }
  std::optional<std::string> text(const std::string& name) const;
  /// Also reads 1e9 and 2^30.
  std::optional<std::uint64_t> number(const std::string& name) const;
  std::optional<std::int64_t> signed_number(const std::string& name) const;
  std::optional<double> real(const std::string& name) const;
  /// Reads 512M, 2GiB and the like, in powers of 1024.
  std::optional<std::uint64_t> bytes(const std::string& name) const;
  std::uint64_t required_number(const std::string& name) const;

  std::vector<std::string> operands;
  std::map<std::string, std::string> values;
};

struct Command {
  std::string name;
  std::string summary;
  std::string operand;  // "FILE"; "FILE..." takes one or more; empty for none
  std::string operand_help;
  Options options;
  std::vector<std::string> examples;
  std::function<Exit(const Arguments&)> run;
  std::vector<std::string> operand_choices{};  // for completion; files otherwise
};

/// In the order of the help.
const std::vector<Command>& commands();

Command verify_command();
Command merge_command();
Command prune_command();
Command build_command();
Command plan_command();
Command search_command();
Command info_command();
Command convert_command();
/// sort, argsort, median, quantile, trimmed-mean, select or topk.
Command rows_command(const std::string& name);
Command vote_command();
Command bench_command();
Command draw_command();
Command completion_command();

}  // namespace weft::cli
