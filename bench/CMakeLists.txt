file(GLOB sources CONFIGURE_DEPENDS suites/*.cpp)
add_executable(weft_benchmarks ${sources})
weft_own_code(weft_benchmarks)
target_link_libraries(weft_benchmarks PRIVATE weft fmt::fmt hwy::hwy_contrib hwy::hwy benchmark::benchmark_main)
