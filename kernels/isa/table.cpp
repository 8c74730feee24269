// Compiled once for each ISA. The linker keeps one copy of an inline function for the whole
// program, so all code here is in the ISA's namespace or flattened into it.
#include "kernels/isa/interpret.hpp"
#include "kernels/isa/transpose_bits.hpp"
#include "kernels/routines.hpp"

namespace weft::kernels::WEFT_ISA {

extern const Routines table;
const Routines table{interpret, transpose_bits};

}  // namespace weft::kernels::WEFT_ISA
