#include "weft/build.hpp"

#include <stdexcept>

#include "engine/construct/catalogue.hpp"
#include "engine/construct/circuits/kinds.hpp"
#include "engine/construct/plan.hpp"
#include "engine/construct/unproved.hpp"
#include "engine/support/fail.hpp"

namespace weft {
namespace {

Model build_once(const Kind& kind, const BuildOptions& options) {
  Model model = kind.role == Kind::circuit ? Model(build_circuit(kind.name, options))
                                           : Model(Plan(kind.name, options, false).build());
  return options.gates ? to_circuit(model, *options.gates) : std::move(model);
}

Model build_proved(const Kind& kind, BuildOptions options, const VerifyOptions& checking) {
  const bool seeded = kind.options.find("--seed") != std::string_view::npos;
  const std::uint64_t attempts = seeded ? 100 : 1;
  for (std::uint64_t attempt = 0; attempt < attempts; ++attempt) {
    Model model = build_once(kind, options);
    const Verdict verdict =
        std::visit([&](const auto& built) { return verify(built, std::nullopt, checking); }, model);
    if (verdict.outcome == Outcome::proved) return model;
    if (verdict.outcome == Outcome::unrefuted)
      throw Unproved(fmt::format("{} was built but could not be proved: {}", kind.name,
                                 verdict.reason.substr(0, verdict.reason.find("; try"))));
    options.seed = options.seed.value_or(0) + 1;
  }
  if (!seeded) throw std::logic_error(fmt::format("{} built something wrong", kind.name));
  fail("each of {} seeds gave a wrong circuit: try more --layers or --width", attempts);
}

Network build_network(std::string_view kind, const BuildOptions& options) {
  return std::get<Network>(build(kind, options));
}

}  // namespace

Network build_sorter(const BuildOptions& options) { return build_network("sorter", options); }

Network build_median(const BuildOptions& options) { return build_network("median", options); }

Model build(std::string_view name, const BuildOptions& options) {
  const Kind& kind = find_kind(name, options);
  return options.proved ? build_proved(kind, options, *options.proved) : build_once(kind, options);
}

}  // namespace weft
