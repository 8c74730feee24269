#include "engine/io/arrays/cell.hpp"

#include "tests/support/oracle.hpp"

namespace weft::test {
namespace {

TEST_CASE("a cell loses its no-break spaces whether or not char is signed") {
  CHECK(bare_cell("\xC2\xA0"
                  "12") == "12");
  CHECK(bare_cell("12\xC2\xA0") == "12");
}

}  // namespace
}  // namespace weft::test
