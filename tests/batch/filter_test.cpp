// Rank filters on strided views, on every target, against sorting each window.
#include "tests/batch/strided.hpp"

namespace weft::test {
namespace {

// Steps back into the array one reflection at a time.
std::optional<std::size_t> mapped_place(std::ptrdiff_t place, std::ptrdiff_t size, Border border) {
  while (place < 0 || place >= size) {
    if (border == Border::constant) return std::nullopt;
    const std::ptrdiff_t edge = place < 0 ? 0 : size - 1, inwards = place < 0 ? 1 : -1;
    place = border == Border::nearest || size == 1 ? edge
            : border == Border::wrap               ? place + inwards * size
                                     : 2 * edge - place - (border == Border::reflect ? inwards : 0);
  }
  return place;
}

TEST_CASE("views are filtered as by sorting each window") {
  Random random(13);
  for (const kernels::Target target : all_targets()) {
    for (std::size_t trial = 0; trial < 80; trial += case_step()) {
      Shape shape(1 + random.below(3)), window;
      for (std::size_t& size : shape) {
        size = 1 + random.below(4);
        window.push_back(1 + random.below(shape.size() == 3 ? 3 : 5));
      }
      shape[random.below(shape.size())] = 1 + random.below(150);
      const auto type = static_cast<ElementType>(random.below(element_types));
      const Strided values(random, type, shape, random.one_in(2)),
          result(random, type, shape, random.one_in(2));
      fill_view(random, values);
      const std::size_t rank =
          random.below(std::reduce(window.begin(), window.end(), 1UL, std::multiplies{}));
      const auto border = static_cast<Border>(random.below(5));
      run_rank_filter(values.view, window, as_stride(rank), result.view, {.border = border},
                      target);
      std::size_t wrong = 0;
      for_indices(shape, [&](const Shape& index) {
        Numbers around;
        for_indices(window, [&](Shape place) {
          bool inside = true;
          for (std::size_t i = 0; i < place.size(); ++i) {
            const auto at = mapped_place(as_stride(index[i] + place[i] - window[i] / 2),
                                         as_stride(shape[i]), border);
            inside = inside && at;
            place[i] = at.value_or(0);
          }
          around.push_back(inside ? values.get(place) : 0);
        });
        std::ranges::sort(around,
                          [](long double a, long double b) { return comes_before(a, b, false); });
        wrong += std::isnan(around[rank]) ? !std::isnan(result.get(index))
                                          : around[rank] != result.get(index);
      });
      CHECK(wrong == 0);
    }
  }
}

}  // namespace
}  // namespace weft::test
