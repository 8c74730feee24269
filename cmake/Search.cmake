# What the search adds to the library: its loop for each instruction set, and the catalogue.

foreach(isa sse2 avx2 avx512 neon)
  if(TARGET weft_${isa})
    target_sources(weft_${isa} PRIVATE ${PROJECT_SOURCE_DIR}/engine/search/isa/trial.cpp)
  endif()
endforeach()

set(catalogue ${PROJECT_SOURCE_DIR}/engine/construct/known/catalogue.txt)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${catalogue})
file(READ ${catalogue} catalogue)
file(CONFIGURE OUTPUT catalogue_text.cpp @ONLY CONTENT [[
#include <string_view>
namespace weft {
extern const std::string_view catalogue_text;
static constexpr char text[] = R"catalogue(@catalogue@)catalogue";
const std::string_view catalogue_text(text, sizeof text - 1);
}
]])
target_sources(weft PRIVATE ${PROJECT_BINARY_DIR}/catalogue_text.cpp)

# The tool behind `./run catalogue`. It is built on request, or for the tests.
if(WEFT_CLI)
  add_executable(weft-catalogue ${PROJECT_SOURCE_DIR}/engine/search/tool/main.cpp
                                ${PROJECT_SOURCE_DIR}/engine/search/tool/tables.cpp)
  weft_own_code(weft-catalogue)
  target_link_libraries(weft-catalogue PRIVATE weft_commands)
  if(NOT WEFT_TESTS)
    set_target_properties(weft-catalogue PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
endif()
