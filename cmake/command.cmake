# The command, twice. Loading shared libraries takes longer than a small problem, so the build folder's vasco is one
# static file where the libraries allow that. The one that is installed uses the system's libraries, and so gets their
# updates, and the tables of iconv that belong to its C library.
include(CheckCXXSourceRuns)

add_executable(vasco_installed)
set_target_properties(vasco_installed PROPERTIES OUTPUT_NAME vasco RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
target_link_libraries(vasco_installed PRIVATE vasco_command)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT VASCO_SANITIZE)
  target_link_options(vasco_installed PRIVATE -static-libstdc++ -static-libgcc)
endif()

add_executable(vasco_cli)
set_target_properties(vasco_cli PROPERTIES OUTPUT_NAME vasco)
add_dependencies(vasco_cli vasco_installed)

set(vasco_archives ${CaDiCaL_LIBRARY} -lgmp -lexpat -lz -pthread)
if(VASCO_STATIC_COMMAND AND NOT VASCO_SANITIZE AND NOT CMAKE_CROSSCOMPILING)
  block()
    set(CMAKE_REQUIRED_LINK_OPTIONS -static-pie)
    set(CMAKE_REQUIRED_LIBRARIES ${vasco_archives})
    check_cxx_source_runs([[
      #include <expat.h>
      #include <gmp.h>
      #include <zlib.h>
      int main() { mpz_t n; mpz_init(n); XML_ParserFree(XML_ParserCreate(nullptr)); return zlibVersion() == nullptr; }
    ]] VASCO_LINKS_STATICALLY)
  endblock()
endif()
if(VASCO_STATIC_COMMAND AND VASCO_LINKS_STATICALLY)
  target_sources(vasco_cli PRIVATE $<TARGET_OBJECTS:vasco_command>)
  target_link_libraries(vasco_cli PRIVATE $<TARGET_FILE:vasco> ${vasco_archives})
  target_link_options(vasco_cli PRIVATE -static-pie -Wl,--gc-sections)
  # The linker writes page by page, and the kernel then maps the file page by page. A copy is mapped in large pieces.
  add_custom_command(TARGET vasco_cli POST_BUILD
    COMMAND cp $<TARGET_FILE:vasco_cli> vasco.copy COMMAND mv vasco.copy $<TARGET_FILE:vasco_cli>)
else()
  target_link_libraries(vasco_cli PRIVATE vasco_command)
endif()
