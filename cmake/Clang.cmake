# Finds LLVM and Clang 19 or newer, and defines:
#   recant::clang               their headers and shared libraries
#   RECANT_LLVM_VERSION         such as 19.1.7
#   RECANT_CLANG_RESOURCE_DIR   the folder that holds Clang's own headers, under include/
#
# It asks llvm-config, because ClangConfig.cmake fails unless every Clang tool is installed too.

function(recant_accept_llvm_config accepted candidate)
  execute_process(COMMAND "${candidate}" --version OUTPUT_VARIABLE version ERROR_QUIET)
  execute_process(COMMAND "${candidate}" --includedir OUTPUT_VARIABLE headers ERROR_QUIET
                  OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(version VERSION_LESS 19 OR NOT EXISTS "${headers}/clang/Tooling/Tooling.h")
    set(${accepted} FALSE PARENT_SCOPE)
  endif()
endfunction()

function(recant_ask_llvm_config answer option)
  execute_process(COMMAND "${RECANT_LLVM_CONFIG}" ${option} OUTPUT_VARIABLE output
                  OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  set(${answer} "${output}" PARENT_SCOPE)
endfunction()

foreach(major RANGE 19 30)
  list(APPEND llvm_config_names llvm-config-${major})
endforeach()
find_program(RECANT_LLVM_CONFIG NAMES ${llvm_config_names} llvm-config VALIDATOR recant_accept_llvm_config
             DOC "The llvm-config of the LLVM and Clang that the rewriter is built on")

set(usable TRUE)
recant_accept_llvm_config(usable "${RECANT_LLVM_CONFIG}")
if(NOT usable)
  message(FATAL_ERROR
          "Recant needs the headers and libraries of LLVM and Clang 19 or newer. On Debian:\n"
          "  apt-get install llvm-19-dev libclang-19-dev libclang-cpp19-dev\n"
          "If they are in an unusual place, pass -DRECANT_LLVM_CONFIG=/path/to/llvm-config.")
endif()

recant_ask_llvm_config(RECANT_LLVM_VERSION --version)
recant_ask_llvm_config(llvm_headers --includedir)
recant_ask_llvm_config(llvm_libraries --libdir)
recant_ask_llvm_config(llvm_has_rtti --has-rtti)
string(REGEX MATCH "^[0-9]+" llvm_major "${RECANT_LLVM_VERSION}")
message(STATUS "Recant: using LLVM ${RECANT_LLVM_VERSION} in ${llvm_libraries}")

find_library(clang_library NAMES clang-cpp PATHS "${llvm_libraries}" NO_DEFAULT_PATH NO_CACHE REQUIRED)
find_library(llvm_library NAMES LLVM LLVM-${llvm_major} PATHS "${llvm_libraries}" NO_DEFAULT_PATH NO_CACHE REQUIRED)
find_path(RECANT_CLANG_RESOURCE_DIR include/stddef.h
          PATHS "${llvm_libraries}/clang/${llvm_major}" "${llvm_libraries}/../lib/clang/${llvm_major}"
          NO_DEFAULT_PATH NO_CACHE REQUIRED)

add_library(recant::clang INTERFACE IMPORTED)
target_include_directories(recant::clang INTERFACE "${llvm_headers}")
target_link_libraries(recant::clang INTERFACE "${clang_library}" "${llvm_library}")
if(NOT llvm_has_rtti)
  target_compile_options(recant::clang INTERFACE -fno-rtti)
endif()
if(NOT RECANT_UNITY_BUILD)
  # Each source would otherwise spend seconds on these.
  target_precompile_headers(recant::clang INTERFACE
    <clang/AST/ASTContext.h> <clang/AST/ExprCXX.h> <clang/AST/StmtCXX.h> <clang/Lex/Preprocessor.h>
    <llvm/ADT/StringExtras.h>)
endif()
