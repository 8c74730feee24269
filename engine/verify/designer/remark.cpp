#include "engine/verify/designer/remark.hpp"

#include <fmt/format.h>

namespace weft {

Remark remark_on(const Model& model, VerifyOptions options) {
  const auto* circuit = std::get_if<Circuit>(&model);
  if (circuit != nullptr && circuit->outputs().size() != 1) return {"not verified"};
  options.time_limit = options.time_limit.value_or(5);
  const Verdict verdict =
      std::visit([&](const auto& held) { return verify(held, std::nullopt, options); }, model);
  const std::string property = verdict.property.name();
  if (verdict.outcome == Outcome::proved) return {fmt::format("'{}' is proved", property)};
  if (verdict.counterexample)
    return {fmt::format("'{}' is REFUTED by the input {}", property, verdict.counterexample->input),
            true};
  return {fmt::format("'{}' is NOT PROVED: {}", property,
                      verdict.reason.substr(0, verdict.reason.find("; try"))),
          true};
}

}  // namespace weft
