nanobind_add_module(weft_python STABLE_ABI NOMINSIZE NB_SUPPRESS_WARNINGS module.cpp models.cpp
                    arrays.cpp code.cpp search.cpp)
weft_own_code(weft_python)
set_target_properties(weft_python PROPERTIES UNITY_BUILD ${WEFT_UNITY})
target_link_libraries(weft_python PRIVATE weft fmt::fmt)
target_link_options(weft_python PRIVATE LINKER:--exclude-libs,ALL)
target_compile_definitions(weft_python PRIVATE WEFT_VERSION="${PROJECT_VERSION}")

# build/python holds an importable package, for the tests and benchmarks.
set(package ${PROJECT_BINARY_DIR}/python/weft)
set_target_properties(weft_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
file(GLOB sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/weft CONFIGURE_DEPENDS weft/*.py*)
file(MAKE_DIRECTORY ${package})
foreach(source IN LISTS sources)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/weft/${source} ${package}/${source} SYMBOLIC)
endforeach()

if(SKBUILD)
  install(TARGETS weft_python LIBRARY DESTINATION weft COMPONENT python)
  install(TARGETS weft_cli RUNTIME DESTINATION weft_command COMPONENT python)
  if(WEFT_LICENCES)
    install(DIRECTORY ${WEFT_LICENCES}/ DESTINATION ${SKBUILD_METADATA_DIR}/licenses/bundled
            COMPONENT python)
  endif()
endif()
