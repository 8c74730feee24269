#include "engine/io/export/coding.hpp"

#include <fmt/format.h>

#include "engine/model/key_order.hpp"

namespace weft {

// Released files hold this text, so a reader must go on knowing it if it ever changes.
std::string coder_source(std::string_view name, std::uint8_t coding, bool encodes) {
  const std::size_t bits = coded_bits(coding);
  const KeyOrder order({'f', bits / 8}, reverses_order(coding));
  const std::string_view real = bits == 32 ? "float" : "double";
  const std::string flip = order.flip == 0 ? "" : fmt::format("  y ^= {:#x}u;\n", order.flip);
  const std::string fold = fmt::format("  y ^= (0 - (y >> {})) >> 1;\n", bits - 1);
  if (encodes) {
    return fmt::format(
        "static inline int{0}_t {1}({2} x) {{\n  uint{0}_t y;\n  memcpy(&y, &x, sizeof y);\n{3}{4}"
        "  return (int{0}_t)(y - {5:#x}u);\n}}\n",
        bits, name, real, flip, fold, -order.shift);
  }
  return fmt::format(
      "static inline {2} {1}(int{0}_t key) {{\n  uint{0}_t y = (uint{0}_t)key + {5:#x}u;\n  {2} "
      "x;\n"
      "{4}{3}  memcpy(&x, &y, sizeof x);\n  return x;\n}}\n",
      bits, name, real, flip, fold, -order.shift);
}

}  // namespace weft
