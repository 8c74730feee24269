# One program serves every parser: WEFT_FUZZ_TARGET names it. See docs/architecture.md.
add_executable(weft_fuzz targets.cpp)
weft_own_code(weft_fuzz)
target_link_libraries(weft_fuzz PRIVATE weft fmt::fmt)
target_link_options(weft_fuzz PRIVATE -fsanitize=fuzzer)
