#include "engine/verify/designer/outputs.hpp"

#include "engine/model/rewrite.hpp"
#include "engine/support/fail.hpp"
#include "engine/verify/sets/groups.hpp"

namespace weft {
namespace {

std::string product_of_sizes(const Factors& factors, Control& control) {
  constexpr std::uint64_t base = 1'000'000'000;
  std::vector<std::uint64_t> places{1};
  for (const StateSet* factor : factors) {
    control.poll();
    std::uint64_t carry = 0;
    for (std::size_t i = 0; i < places.size() || carry != 0; ++i) {
      if (i == places.size()) places.push_back(0);
      carry += places[i] * factor->size();
      places[i] = carry % base;
      carry /= base;
    }
  }
  std::string digits = std::to_string(places.back());
  for (std::size_t i = places.size() - 1; i-- > 0;) digits += fmt::format("{:09}", places[i]);
  return digits;
}

}  // namespace

OutputCount count_outputs(const Network& network, std::size_t layers,
                          const VerifyOptions& options) {
  if (layers > network.depth())
    fail("there is no prefix of {} layers: the network has {}", layers, network.depth());
  std::vector<bool> kept(network.layer_start(layers), true);
  kept.resize(network.size());
  const Network prefix = filtered(network, kept, false);
  const Question question(prefix, Property::sorts());
  Control control(options);
  Job job{question, options, kernels::default_target(), control, Method::sets};
  try {
    Groups groups(job);
    while (const auto join = groups.cheapest_join()) {
      groups.begin_join(*join);
      if (join->states > 1e15 && !groups.is_plainly_sorted())
        return {"", "a group of wires has too many states"};
      if (!groups.finish_if_sorted() && !groups.finish_by_collecting())
        return {"", "they pass the memory budget (see --memory)"};
    }
    return {product_of_sizes(groups.factors(), control), ""};
  } catch (const Undecided& undecided) {
    return {"", undecided.reason};
  }
}

}  // namespace weft
