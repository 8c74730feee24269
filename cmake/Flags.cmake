set(WEFT_COLD_OPTIONS $<$<CONFIG:Release>:-O1> CACHE STRING
    "For the command's front end and the reader of source code, which are slow to compile and not hot")

# Marks a target as ours: it sees the internal headers, and is held to our warnings.
function(weft_own_code target)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
  target_include_directories(${target} SYSTEM PRIVATE ${WEFT_HEADER_DIRS})
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wnon-virtual-dtor
                         $<$<NOT:$<BOOL:${WEFT_UNITY}>>:-Wshadow>
                         $<$<BOOL:${WEFT_WERROR}>:-Werror>)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC 12 raises these wrongly inside std::string, std::optional and its own intrinsics.
    target_compile_options(${target} PRIVATE -Wno-restrict -Wno-maybe-uninitialized
                           -Wno-uninitialized -Wno-stringop-overflow -fno-semantic-interposition)
  endif()
endfunction()

# weft_compile_with(OPTIONS FILE...). That takes the files out of their folder's unit, which a
# linter has no need of.
function(weft_compile_with options)
  if(NOT WEFT_ONLY_LINT)
    set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS "${options}"
                                SKIP_PRECOMPILE_HEADERS ON)
  endif()
endfunction()

# Compiles a target's sources a folder at a time, which halves the time of a clean build: most of
# that goes into the same library templates in each file. Without WEFT_UNITY, an edit is rebuilt
# sooner, and the common headers are precompiled instead.
function(weft_share_headers target)
  if(NOT WEFT_UNITY)
    target_precompile_headers(${target} PRIVATE <algorithm> <array> <atomic> <chrono> <cmath>
      <functional> <map> <memory> <numeric> <optional> <span> <string> <variant> <vector>
      <fmt/format.h> ${ARGN})
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
        if(source MATCHES "/(engine/(support|model|lower)|kernels)/[a-z_/]+\\.cpp$")
      set(group base)
    elseif(source MATCHES "/engine/(io/code|[a-z]+)/[a-z_/]+\\.cpp$")
      string(MAKE_C_IDENTIFIER ${CMAKE_MATCH_1} group)
    else()
      set(group rest)
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()
endfunction()
