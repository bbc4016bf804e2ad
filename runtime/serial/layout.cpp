#include <algorithm>
#include <cstring>
#include <recant/mpi/layout.hpp>

#include "actor/transport.hpp"
#include "base/base.hpp"

namespace recant::mpi {

void refuse(const std::type_info& type) {
  throw runtime::CannotCross("a value of type " + runtime::type_name(type) +
                             " cannot cross to another node: the rewriter made no serialisation for it");
}

Layout::Layout(const std::type_info& type, std::size_t size, std::size_t alignment, Describe describe)
    : type_(type), size_(size) {
  std::vector<std::byte> storage(size + alignment);
  described_ = storage.data() + (-reinterpret_cast<std::uintptr_t>(storage.data()) & (alignment - 1));
  Parts parts(*this);
  describe(parts, described_);
  described_ = nullptr;

  std::ranges::sort(parts_, [](const Part& a, const Part& b) {
    return std::tie(a.offset, b.type->size) < std::tie(b.offset, a.type->size);
  });
  std::vector<Part> outermost;
  std::size_t end = 0;
  for (const Part& part : parts_) {
    if (part.offset + part.type->size <= end) continue;
    if (part.offset < end) refuse(type);
    outermost.push_back(part);
    end = part.offset + part.type->size;
  }
  parts_ = std::move(outermost);
}

void Layout::add(const void* part, const PartType& type) {
  const auto offset = reinterpret_cast<std::uintptr_t>(part) - reinterpret_cast<std::uintptr_t>(described_);
  if (offset >= size_) refuse(type_);  // A reference to a packed field binds to a copy.
  parts_.push_back({offset, &type});
}

void Layout::add_vtable_pointer(const void* object) {
  static constexpr PartType vtable_pointer{sizeof(void*),
                                           [](Writer& out, const void* part) {
                                             std::uintptr_t address = 0;
                                             std::memcpy(&address, part, sizeof address);
                                             save_address(out, address, Pointee::code);
                                           },
                                           [](Reader& in, void* storage) {
                                             const std::uintptr_t address = load_address(in);
                                             std::memcpy(storage, &address, sizeof address);
                                           },
                                           [](void* /*part*/) {}};
  add(object, vtable_pointer);
}

void Layout::save(Writer& out, const void* object) const {
  const auto* const bytes = static_cast<const std::byte*>(object);
  std::size_t done = 0;
  for (const Part& part : parts_) {
    if (done < part.offset) out.saveBinary(bytes + done, part.offset - done);
    part.type->save(out, bytes + part.offset);
    done = part.offset + part.type->size;
  }
  if (done < size_) out.saveBinary(bytes + done, size_ - done);
}

void Layout::stage(Reader& in, void* storage) const {
  auto* const bytes = static_cast<std::byte*>(storage);
  std::size_t done = 0;
  for (const Part& part : parts_) {
    if (done < part.offset) in.loadBinary(bytes + done, part.offset - done);
    part.type->load(in, bytes + part.offset);
    done = part.offset + part.type->size;
  }
  if (done < size_) in.loadBinary(bytes + done, size_ - done);
}

void Layout::unstage(void* storage) const {
  for (const Part& part : parts_) part.type->destroy(static_cast<std::byte*>(storage) + part.offset);
}

}  // namespace recant::mpi
