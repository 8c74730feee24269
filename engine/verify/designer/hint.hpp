// A network that fails is often a right one of another kind.
#pragma once

#include "engine/model/question.hpp"
#include "weft/verify.hpp"

namespace weft {

/// For a network that does not sort as it was asked to: `median`, or sorting the other way, if that
/// is proved within two seconds, and within what the time limit leaves after the seconds `spent`.
std::optional<Property> what_holds_instead(const Question& refuted, VerifyOptions options,
                                           double spent);

}  // namespace weft
