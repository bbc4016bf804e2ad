#include "analysis/change_kind.hpp"

#include "analysis/signature.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

StringRef class_name(QualType type) {
  const CXXRecordDecl* record = type->getAsCXXRecordDecl();
  if (!record) return {};
  const TypedefNameDecl* alias = record->getTypedefNameForAnonDecl();
  return alias ? alias->getName() : identifier_of(*record);
}

bool is_atomic(QualType type) {
  const StringRef name = standard_name(type);
  return type->isAtomicType() || name.starts_with("atomic") || name.starts_with("__atomic");
}

bool is_stateless(QualType type) {
  const StringRef name = standard_name(type);
  return is_mutex(type) || name.starts_with("condition_variable") ||
         is_one_of(name, {"once_flag", "counting_semaphore", "random_device"}) ||
         is_one_of(class_name(type), {"_IO_FILE", "pthread_cond_t", "sem_t"});
}

bool may_own_storage(QualType type) {
  const CXXRecordDecl* record = type->getBaseElementTypeUnsafe()->getAsCXXRecordDecl();
  return record && (!record->hasDefinition() || !record->hasTrivialDestructor());
}

bool only_releases(const FunctionDecl& function) {
  const StringRef name = identifier_of(function);
  return isa<CXXDestructorDecl>(function) || name.starts_with("pop") || is_one_of(name, {"clear", "erase"});
}

}  // namespace

bool is_mutex(QualType type) {
  return standard_name(type).ends_with("mutex") ||
         is_one_of(class_name(type), {"pthread_mutex_t", "pthread_rwlock_t", "mtx_t"});
}

bool is_plain_data(QualType type) {
  const CXXRecordDecl* record = type->getBaseElementTypeUnsafe()->getAsCXXRecordDecl();
  return !record || (record->hasDefinition() && record->getDefinition()->isTriviallyCopyable());
}

std::optional<Change::Kind> kind_of_change(QualType type, const FunctionDecl* by) {
  if (is_stateless(type)) return std::nullopt;
  if (is_atomic(type) && !may_own_storage(type)) return Change::Kind::atomic;
  if (is_stream(type)) {
    const bool is_in_memory = standard_name(type).contains("string");
    // Opening a file gives its stream a buffer.
    return is_in_memory || (by && identifier_of(*by) == "open") ? Change::Kind::grow : Change::Kind::stream;
  }
  if (!may_own_storage(type)) return Change::Kind::write;
  return by && only_releases(*by) ? Change::Kind::release : Change::Kind::grow;
}

}  // namespace recant::instrument
