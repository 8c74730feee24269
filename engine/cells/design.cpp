#include "engine/cells/design.hpp"

#include "engine/model/question.hpp"
#include "engine/support/fail.hpp"

namespace weft::cells {

Expectation::Expectation(const Design& design, const Property& asked) : property(asked) {
  using Kind = Property::Kind;
  const Kind kind = asked.kind();
  if (kind == Kind::s_sorted || kind == Kind::approx_majority)
    fail("{} is about zeros and ones: convert the code to a network, and verify that",
         asked.name());
  const Network empty(design.size(), {});
  const Question::Outputs outputs = Question(empty, asked).outputs();
  first_wire = outputs.first;
  count = outputs.count;
  const bool has_all = design.results.size() == design.size();
  first = has_all ? first_wire : 0;
  in_any_order = kind == Kind::median || kind == Kind::top;
  if (!has_all && count != design.results.size())
    fail("the call gives one value, but {} is about {}{}", asked.name(), count,
         kind == Kind::median ? ": say which with --property select:R" : "");
  if (design.payload_type && count != design.results.size())
    fail("--payload needs all the results to count, and {} leaves some out", asked.name());
}

}  // namespace weft::cells
