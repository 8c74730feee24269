# Marks a target as ours: it sees the internal headers, and is held to our warnings.
function(weft_own_code target)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
  target_include_directories(${target} SYSTEM PRIVATE ${WEFT_HEADER_DIRS})
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wnon-virtual-dtor
                         $<$<NOT:$<BOOL:${CMAKE_UNITY_BUILD}>>:-Wshadow>
                         $<$<BOOL:${WEFT_WERROR}>:-Werror>)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC 12 raises these wrongly inside std::string, std::optional and its own intrinsics.
    target_compile_options(${target} PRIVATE -Wno-restrict -Wno-maybe-uninitialized
                           -Wno-uninitialized -Wno-stringop-overflow -fno-semantic-interposition)
  endif()
endfunction()

# Parsing these again for each file would be half of the build's time.
function(weft_precompile target)
  if(CMAKE_UNITY_BUILD)
    set_target_properties(${target} PROPERTIES UNITY_BUILD_BATCH_SIZE 24)
    return()
  endif()
  target_precompile_headers(${target} PRIVATE <algorithm> <array> <atomic> <chrono> <cmath>
    <functional> <map> <memory> <numeric> <optional> <span> <string> <variant> <vector>
    <fmt/format.h> ${ARGN})
endfunction()
