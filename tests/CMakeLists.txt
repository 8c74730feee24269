file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(weft_tests support/main.cpp support/oracle.cpp ${sources})
weft_own_code(weft_tests)
weft_share_headers(weft_tests <doctest/doctest.h>)
set_source_files_properties(support/main.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
                            SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_options(weft_tests PRIVATE -O1)
target_compile_definitions(weft_tests PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_link_libraries(weft_tests PRIVATE weft fmt::fmt Threads::Threads)
