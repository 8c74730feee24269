#include "engine/cli/build_options.hpp"

#include "engine/construct/catalogue.hpp"
#include "engine/support/text.hpp"

namespace weft::cli {

std::string kinds_help() {
  std::string text;
  std::size_t line_start = 0;
  for (const std::string& name : kind_names()) {
    if (text.size() - line_start + name.size() > 60) line_start = text.append("\n").size();
    text += name + " ";
  }
  return text;
}

Options construction_options() {
  return {{"--inputs", "N", "The number of inputs", "-n"},
          {"--arity", "K", "The widest sorter (default: 2, or what the construction needs)", "-k"},
          {"--minimize", "WHAT", "depth (default) or size", "", {"depth", "size"}},
          {"--rank", "R", "select: the rank to find, from 0"},
          {"--top", "K", "top: how many of the largest"},
          {"--first", "A", "merger: the length of the first list (default: half)"},
          {"--dimensions", "D", "cube: its dimensions (default: 3)"},
          {"--arrays", "P", "s-merge: how many arrays (default: 2)"},
          {"--unsorted", "S", "s-merge: each array is S-sorted (default: 0)"}};
}

BuildOptions read_build_options(const Arguments& arguments) {
  const std::string goal = arguments.text("--minimize").value_or("depth");
  if (goal != "depth" && goal != "size")
    fail_unknown("goal for --minimize", goal, {"depth", "size"});
  return {.inputs = arguments.required_number("--inputs"),
          .arity = arguments.number("--arity"),
          .minimize = goal == "size" ? Minimize::size : Minimize::depth,
          .rank = arguments.number("--rank"),
          .top = arguments.number("--top"),
          .first = arguments.number("--first"),
          .dimensions = arguments.number("--dimensions"),
          .arrays = arguments.number("--arrays"),
          .unsorted = arguments.number("--unsorted")};
}

}  // namespace weft::cli
