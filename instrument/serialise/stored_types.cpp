#include "serialise/stored_types.hpp"

#include <clang/AST/DeclTemplate.h>

#include "analysis/holders.hpp"
#include "analysis/vocabulary.hpp"
#include "serialise/fields.hpp"
#include "serialise/storable.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

class StoredTypes : public Rule {
 public:
  explicit StoredTypes(const Unit& unit) : unit_(unit) {}

  void finish() override {
    using Origin = StorableSurvey::Origin;
    for (const CXXRecordDecl* instance : instances_of("Durable"))
      survey(*instance, 0, Origin::with_its_owner);
    for (const CXXRecordDecl* instance : instances_of("DurableMap")) {
      survey(*instance, 0, Origin::made_anew);
      survey(*instance, 1, Origin::made_anew);
    }
    describe_fields(unit_, survey_.classes());
  }

 private:
  template <class Found>
  const Found* find_in(const DeclContext& scope, StringRef name) const {
    return scope.lookup(&unit_.context.Idents.get(name)).find_first<Found>();
  }

  /// Those that only a library's template names are found too.
  [[nodiscard]] std::vector<const CXXRecordDecl*> instances_of(StringRef name) const {
    std::vector<const CXXRecordDecl*> instances;
    const auto* space = find_in<NamespaceDecl>(*unit_.context.getTranslationUnitDecl(), "recant");
    const auto* generic = space != nullptr ? find_in<ClassTemplateDecl>(*space, name) : nullptr;
    if (generic == nullptr) return instances;
    for (const ClassTemplateSpecializationDecl* instance : generic->specializations()) {
      if (instance->hasDefinition()) instances.push_back(instance);
    }
    return instances;
  }

  void survey(const CXXRecordDecl& instance, size_t argument, StorableSurvey::Origin origin) {
    const QualType whole = type_arguments(instance)[argument];
    const std::optional<Obstacle> obstacle = survey_.add(whole, origin);
    if (!obstacle) return;
    const std::string path = StringRef(obstacle->path).ltrim('.').str();
    const std::string subject = path.empty() ? "it" : "'" + path + "'";
    Finding finding{.where = cast<ClassTemplateSpecializationDecl>(instance).getPointOfInstantiation(),
                    .text = quoted(whole, unit_.context) + " cannot be stored: " + subject +
                            (obstacle->is_base ? " derives from " : " is ") +
                            quoted(obstacle->type, unit_.context) + ", which " + obstacle->reason};
    if (obstacle->declared.isValid() && unit_.is_user(obstacle->declared)) {
      if (unit_.is_user(finding.where)) {
        finding.notes.push_back({obstacle->declared, "it is declared here"});
      } else {
        finding.where = obstacle->declared;
      }
    }
    unit_.reporter.report(finding);
  }

  const Unit& unit_;
  StorableSurvey survey_{unit_};
};

}  // namespace

std::unique_ptr<Rule> describe_stored_types(const Unit& unit) { return std::make_unique<StoredTypes>(unit); }

}  // namespace recant::instrument
