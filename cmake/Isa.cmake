# Compiles kernels/isa/ once for each instruction set. Nothing else is built with their flags.

function(weft_add_isa isa xsimd_architecture)
  add_library(weft_${isa} OBJECT ${PROJECT_SOURCE_DIR}/kernels/isa/table.cpp)
  weft_own_code(weft_${isa})
  target_compile_definitions(weft_${isa} PRIVATE WEFT_ISA=${isa} WEFT_ARCH=${xsimd_architecture})
  # Optimised in every build type: a shared inline function that is not inlined here could be the
  # copy that the linker keeps for older CPUs too.
  target_compile_options(weft_${isa} PRIVATE -O2 ${ARGN})
  target_sources(weft PRIVATE $<TARGET_OBJECTS:weft_${isa}>)
endfunction()

if(WEFT_X86)
  weft_add_isa(sse2 sse2)
  weft_add_isa(avx2 avx2 -mavx2)
  weft_add_isa(avx512 avx512bw -mavx512f -mavx512cd -mavx512dq -mavx512bw -mavx512vl)
else()
  weft_add_isa(neon neon64)
endif()
