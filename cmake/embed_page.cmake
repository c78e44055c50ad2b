# Joins the parts of the explanation page into one C++ string, and sets vasco_page_source to its file.
set(page_folder "${PROJECT_SOURCE_DIR}/src/explain/page")
file(GLOB page_parts "${page_folder}/*")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_parts})
file(READ "${page_folder}/page.html" PAGE)
file(READ "${page_folder}/page.css" STYLE)
set(SCRIPT "")
foreach(name dom graph system run tree ideals viewport netview causes story report main)
  file(READ "${page_folder}/${name}.js" part)
  string(APPEND SCRIPT "${part}")
endforeach()
string(REPLACE "/*STYLE*/" "${STYLE}" PAGE "${PAGE}")
string(REPLACE "/*SCRIPT*/" "${SCRIPT}" PAGE "${PAGE}")
set(vasco_page_source "${PROJECT_BINARY_DIR}/page.cpp")
file(CONFIGURE OUTPUT "${vasco_page_source}" @ONLY CONTENT [[
#include "explain/page.hpp"
#pragma GCC diagnostic ignored "-Woverlength-strings"
std::string_view vasco::page::skeleton() { return R"page(@PAGE@)page"; }
]])
