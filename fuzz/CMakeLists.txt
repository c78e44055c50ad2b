add_library(vasco_fuzzer OBJECT reader_fuzzer.cpp)
target_link_libraries(vasco_fuzzer PRIVATE vasco_internal)
foreach(target vas spec lola formula target tina ndr woflan andl pnpro tapn pnml coloured xml properties detection
    certificate)
  add_executable(fuzz_${target})
  target_link_libraries(fuzz_${target} PRIVATE vasco_fuzzer vasco_trusted vasco_internal -fsanitize=fuzzer)
endforeach()
