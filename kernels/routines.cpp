#include "kernels/routines.hpp"

#include "kernels/cpu.hpp"

namespace weft::kernels {

namespace sse2 {
extern const Routines table;
}
namespace avx2 {
extern const Routines table;
}
namespace avx512 {
extern const Routines table;
}
namespace neon {
extern const Routines table;
}

const Routines& routines([[maybe_unused]] Isa isa) {
#if defined(__x86_64__)
  return isa == Isa::avx512 ? avx512::table : isa == Isa::avx2 ? avx2::table : sse2::table;
#else
  return neon::table;
#endif
}

}  // namespace weft::kernels
