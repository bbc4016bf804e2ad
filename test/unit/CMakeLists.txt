recant_unit_test(actor-test SOURCES api_test.cpp cores_test.cpp inbox_test.cpp outbox_test.cpp overlap_test.cpp
                                    sharing_test.cpp stack_pool_test.cpp states_test.cpp timers_test.cpp
                 LIBRARIES recant::actor)
recant_unit_test(image-test SOURCES heap_test.cpp image_test.cpp LIBRARIES recant::recovery)
foreach(target actor-test image-test)
  if(TARGET ${target})
    target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}/runtime")
    # Most of each source's time goes to GoogleTest's headers, and to optimising them.
    set_target_properties(${target} PROPERTIES UNITY_BUILD ${RECANT_UNITY_BUILD} UNITY_BUILD_BATCH_SIZE 0)
    target_compile_options(${target} PRIVATE -O1)
  endif()
endforeach()

# lit builds whole programs against an ordinary runtime. Here they meet a sanitized one.
if(RECANT_SANITIZE)
  foreach(name bank market nested spawned spin state)
    set(inputs "${PROJECT_SOURCE_DIR}/test/acceptance/Inputs")
    add_executable(sanitized-${name} "${inputs}/${name}.cpp")
    recant_instrument(sanitized-${name})
    add_dependencies(recant-unit-tests sanitized-${name})
    add_test(NAME sanitized-${name}
             COMMAND sh -c [[for _ in 1 2 3; do RECANT_THREADS=4 RECANT_PLACEMENT=spread "$0" 2>&1 | diff - "$1" || exit; done]]
                     $<TARGET_FILE:sanitized-${name}> "${inputs}/${name}.expected")
    set_tests_properties(sanitized-${name} PROPERTIES FIXTURES_REQUIRED built LABELS unit TIMEOUT 300)
  endforeach()

  add_dependencies(recant-unit-tests recant-toolchain)
  add_test(NAME sanitized-driver COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/sanitized_driver.sh" $<TARGET_FILE:recant-c++>)
  set_tests_properties(sanitized-driver PROPERTIES FIXTURES_REQUIRED built LABELS unit TIMEOUT 300)
endif()
