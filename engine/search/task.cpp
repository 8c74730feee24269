#include "engine/search/task.hpp"

#include "engine/construct/known/derive.hpp"

namespace weft::searching {

Task::Task(std::size_t inputs, std::size_t widest, const Property& wanted)
    : n(inputs),
      arity(std::max<std::size_t>(2, std::min(widest, inputs))),
      property(wanted),
      weights(weights_that_matter(inputs, wanted)) {
  const bool even_lists =
      property.kind() != Property::Kind::merges || property.first() == property.second();
  // A pair that holds the middle wire overlaps its own image.
  mirrors = weights.front() + weights.back() == n && even_lists && (n % 2 == 0 || arity > 2);
}

bool Task::better(Cost a, Cost b) const {
  if (fits(a) != fits(b)) return fits(a);
  return is_better(a, b, fits(a) ? minimize : Minimize::depth);
}

}  // namespace weft::searching
