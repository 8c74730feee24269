// Proves each network named on the command line, and sorts a row with it.
#include <algorithm>
#include <cstdio>
#include <numeric>
#include <weft/weft.hpp>

int main(int argc, char** argv) try {
  for (const char* path : std::span(argv + 1, argv + argc)) {
    const auto network = std::get<weft::Network>(weft::load(path));
    std::vector<float> row(network.inputs());
    std::iota(row.rbegin(), row.rend(), 0.0F);
    weft::sort_rows(std::span(row), row.size(), {.network = &network});
    if (weft::verify(network).outcome != weft::Outcome::proved || !std::ranges::is_sorted(row))
      return 1;
  }
  std::printf("  C++: %d proved\n", argc - 1);
  return 0;
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
