find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 REQUIRED)
pybind11_add_module(_core NO_EXTRAS core.cpp questions.cpp)
target_link_libraries(_core PRIVATE vasco vasco_internal)
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/vasco")

# The build folder's python/ is a complete package, for PYTHONPATH.
file(GLOB package_files CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" vasco/*.py vasco/*.pyi vasco/py.typed)
foreach(file IN LISTS package_files)
  configure_file(${file} ${file} COPYONLY)
endforeach()
