#pragma once

#include <string>
#include <vector>

#include "weft/vote.hpp"

namespace weft {

/// Votes among the rows of one 2-D .npy file, or among several raw files, in bounded memory.
void vote_files(const std::vector<std::string>& inputs, const std::string& output,
                const VoteOptions& options);

}  // namespace weft
