#include "checks/inspection.hpp"

#include "analysis/copying.hpp"
#include "analysis/holders.hpp"
#include "edits/arguments.hpp"
#include "source/invariant.hpp"
#include "source/text.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

std::string inspect_call(const std::string& declared, const std::string& value, const std::string& name) {
  return "inspect<" + declared + ">(" + value + ", " + string_literal(name) + ")";
}

/// In an instance of a template, each element of a pack is a parameter with the pack's name and place.
bool is_from_pack(const VarDecl& variable) {
  const auto* home = dyn_cast<FunctionDecl>(variable.getDeclContext());
  const FunctionDecl* pattern = home ? home->getTemplateInstantiationPattern() : nullptr;
  return pattern && llvm::any_of(pattern->parameters(), [&](const ParmVarDecl* parameter) {
           return parameter->isParameterPack() && parameter->getLocation() == variable.getLocation();
         });
}

}  // namespace

bool Inspections::add(const Crossing& crossing) {
  if (crossing.is_result) return reach(crossing.type);
  const Expr* written = as_written(unit_, crossing.value);
  if (!written) return false;
  if (const auto* lambda = dyn_cast<LambdaExpr>(written)) return add_captures(*lambda);
  if (!reach(crossing.type)) return false;
  const bool is_message = message_index(crossing.call->callee) || crossing.api == Api::rollback;
  const std::string form = is_message ? "inspected_unless_text" : "inspected";
  unit_.edits.wrap(crossing.value->getSourceRange(), "::recant::rt::" + form + "(RECANT_SITE, ", ")");
  return true;
}

/// Nothing can name the fields of a closure, so its captures are inspected as they go in.
bool Inspections::add_captures(const LambdaExpr& lambda) {
  for (const auto [capture, field] : llvm::zip(lambda.captures(), lambda.getLambdaClass()->fields())) {
    if (!has_pointers(field->getType()) || unit_.reporter.is_allowed(capture.getLocation())) continue;
    const auto* variable = capture.capturesVariable() ? dyn_cast<VarDecl>(capture.getCapturedVar()) : nullptr;
    if (!variable || capture.isPackExpansion() || is_from_pack(*variable) || !reach(field->getType()))
      return false;
    const bool by_reference = capture.getCaptureKind() == LCK_ByRef;
    if (variable->isInitCapture() && variable->getDeclContext() == lambda.getCallOperator()) {
      const Expr* value =
          variable->getInitStyle() == VarDecl::CInit ? as_written(unit_, variable->getInit()) : nullptr;
      if (!value || by_reference || value->getType()->isArrayType()) return false;
      unit_.edits.wrap(variable->getInit()->getSourceRange(), "::recant::rt::inspected(RECANT_SITE, ", ")");
    } else {
      const std::string name = variable->getNameAsString();
      const std::string call = inspect_call(by_reference ? "decltype((" + name + "))" : "void", name, name);
      unit_.edits.wrap(lambda.getSourceRange(), "(::recant::rt::Inspector(RECANT_SITE)." + call + ", ", ")");
    }
  }
  return true;
}

bool Inspections::has_pointers(QualType type) const {
  return llvm::any_of(shared_parts(type), [&](const SharedPart& part) {
    return part.refers() && !unit_.reporter.is_allowed(part.declared);
  });
}

bool Inspections::reach(QualType type) {
  type = unit_.context.getBaseElementType(type);
  if (!has_pointers(type) || type->isPointerType() || type->isReferenceType()) return true;
  const CXXRecordDecl& record =
      present(type->getAsCXXRecordDecl(), "only a class holds pointers and is none");
  if (is_one_of(standard_name(&record),
                {"basic_string_view", "span", "reference_wrapper", "shared_ptr", "exception_ptr"}))
    return true;
  if (is_standard_holder(record) || is_recant_class(type, "Request")) {
    return llvm::all_of(type_arguments(record), [&](QualType held) { return reach(held); });
  }
  // A class that contains itself is in reach unless another of its parts is not.
  if (const auto [known, is_new] = reached_.try_emplace(&record, true); !is_new) return known->second;
  const bool is_reached = reach_members(present(record.getDefinition(), "a class with pointers is defined"));
  return reached_[&record] = is_reached;
}

bool Inspections::reach_members(const CXXRecordDecl& record) {
  if (own_copy_constructor(record) || !can_list_members(unit_, record)) return false;
  std::set<std::string> names;
  for (const FieldDecl* field : record.fields()) {
    if (!has_pointers(field->getType()) || unit_.reporter.is_allowed(field->getLocation())) continue;
    if (!reach(field->getType())) return false;
    names.insert(field->getNameAsString());
  }
  fields_[&class_as_written(record)].merge(names);
  return llvm::all_of(record.bases(), [&](const CXXBaseSpecifier& base) { return reach(base.getType()); });
}

void Inspections::finish() {
  for (const auto& [written, names] : fields_) {
    std::string body;
    for (const CXXBaseSpecifier& base : written->bases()) {
      body += "recant_inspector.inspect(static_cast<" + spelling_of_base(unit_, base) + " const&>(*this)); ";
    }
    for (const std::string& name : names) {
      body +=
          "recant_inspector." + inspect_call("decltype(this->" + name + ")", "this->" + name, name) + "; ";
    }
    add_members(unit_, *written,
                "void recant_inspect(const ::recant::rt::Inspector& recant_inspector) const { " + body + "}");
  }
}

}  // namespace recant::instrument
