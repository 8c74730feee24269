// The whole public interface.
#pragma once

#include "weft/array.hpp"
#include "weft/batch.hpp"
#include "weft/build.hpp"
#include "weft/circuit.hpp"
#include "weft/code.hpp"
#include "weft/error.hpp"
#include "weft/io.hpp"
#include "weft/network.hpp"
#include "weft/search.hpp"
#include "weft/verify.hpp"
#include "weft/vote.hpp"
