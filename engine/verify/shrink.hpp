#pragma once

#include "engine/model/evaluate.hpp"
#include "engine/verify/control.hpp"

namespace weft {

/// An input that also breaks the property, with as few of its ones as a short search leaves.
Bits shrink(const Question& question, Bits input, Control& control);

}  // namespace weft
