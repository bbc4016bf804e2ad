// In libstdc++, copies of std::runtime_error and std::logic_error share their text, so a copy that leaves an
// actor would point back into its heap. The library defines these members out of line, so replacing them here
// covers every class that derives from one or holds one. The price is that a copy may run out of memory.
#include <stdexcept>

namespace {

template <class Error>
Error& assign_text(Error& to, const Error& from) {
  return to = Error(from.Error::what());
}

}  // namespace

std::runtime_error::runtime_error(const runtime_error& other) noexcept
    : runtime_error(other.runtime_error::what()) {}
std::logic_error::logic_error(const logic_error& other) noexcept : logic_error(other.logic_error::what()) {}

std::runtime_error& std::runtime_error::operator=(const runtime_error& other) noexcept {
  return assign_text(*this, other);
}
std::logic_error& std::logic_error::operator=(const logic_error& other) noexcept {
  return assign_text(*this, other);
}
