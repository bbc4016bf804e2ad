# The optional library behind <recant/service.hpp>.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
if(sources)
  recant_optional_library(service ${sources})
endif()
