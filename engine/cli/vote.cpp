#include "engine/batch/files/vote.hpp"
#include "engine/cli/common.hpp"
#include "engine/cli/terminal.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft::cli {
namespace {

Exit run_vote(const Arguments& arguments) {
  const auto output = arguments.text("--output");
  if (!output) fail("-o is required, since the result is binary; -o - is standard output");
  const std::string ties = arguments.text("--ties").value_or("zero");
  if (ties != "zero" && ties != "one") fail_unknown("rule for ties", ties, {"zero", "one"});
  std::optional<Model> model;
  if (const auto file = arguments.text("--circuit")) {
    model = load(*file);
    if (!std::holds_alternative<Circuit>(*model))
      fail("{} is a network: make it a circuit with weft convert --to circuit", *file);
  }
  ProgressBar bar("%");
  vote_files(arguments.operands, *output,
             {.threshold = arguments.number("--threshold"),
              .ties_are_one = ties == "one",
              .circuit = model ? &std::get<Circuit>(*model) : nullptr,
              .threads = arguments.number("--threads").value_or(0),
              .on_progress = [&](double share) { bar.show("vote", 100 * share, 100); }});
  return success;
}

}  // namespace

Command vote_command() {
  return {"vote",
          "Take the bitwise majority of bit vectors",
          "IN...",
          "A 2-D .npy with bits, or +1 and -1, in each row; or several files of equal length",
          {{"--output", "OUT", "Where to write: a .npy vector, or a raw file", "-o"},
           {"--threshold", "T",
            "A bit is 1 where at least T vectors have it (default: more than half)"},
           {"--ties",
            "zero|one",
            "The result where exactly half have it (default: zero)",
            "",
            {"zero", "one"}},
           {"--circuit", "FILE", "Run this circuit instead"},
           threads_option()},
          {"weft vote copy1.img copy2.img copy3.img -o mended.img",
           "weft vote bitmaps.npy --threshold 3 -o common.npy"},
          run_vote};
}

}  // namespace weft::cli
