#include "engine/cli/common.hpp"
#include "engine/model/batcher.hpp"
#include "engine/model/network_builder.hpp"

namespace weft::cli {
namespace {

Exit run(const Arguments& arguments) {
  const std::size_t n = arguments.required_number("--inputs");
  NetworkBuilder builder(n);
  odd_even_merge_sort({0, n}, [&](std::size_t low, std::size_t high) {
    builder.add(static_cast<Wire>(low), static_cast<Wire>(high));
  });
  save(std::move(builder).packed(), arguments.text("--output").value_or("-"));
  return success;
}

}  // namespace

Command build_command() {
  return {"build",
          "Build a network",
          "KIND",
          "odd-even-merge",
          {{"--inputs", "N", "The number of inputs", "-n"}, output_option()},
          {"weft build odd-even-merge -n 1000 -o big.json"},
          run};
}

}  // namespace weft::cli
