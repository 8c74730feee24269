// Many good networks look the same upside down. Such a network sorts an input just if it sorts that
// input upside down with zeros and ones exchanged, so the inputs with up to half ones are enough.
#pragma once

#include "engine/model/question.hpp"

namespace weft {

/// Whether the question is if such a network sorts.
bool is_own_mirror_image(const Question& question);

}  // namespace weft
