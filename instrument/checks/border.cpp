#include "checks/border.hpp"

#include "analysis/answers.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

bool is_text(QualType type) { return type->isPointerType() && type->getPointeeType()->isCharType(); }

void add_crossings(const FunctionDecl& function, const Call& call, std::vector<Crossing>& out) {
  const Api api = api_of(call.callee);
  if (api == Api::serve) {
    for (const HandlerResult& result : results_of_handlers(call)) {
      const FunctionDecl* home = result.handler != nullptr ? result.handler : &function;
      if (!is_text(result.type))
        out.push_back({api, home, &call, result.value, result.type, "the answer", {}, true});
    }
  }
  const std::optional<unsigned> message = message_index(call.callee);
  const auto add = [&](const Expr* value, const char* role) {
    const QualType written = value->getType();
    const QualType type =
        written->isArrayType() ? function.getASTContext().getArrayDecayedType(written) : written;
    const bool travels_as_string = is_text(type) && (message || api == Api::rollback);
    if (!travels_as_string) out.push_back({api, &function, &call, value, type, role});
  };
  if (message) add(call.arguments[*message], api == Api::reply ? "the answer" : "the message");
  if (api == Api::rollback && call.arguments.size() == 2) add(call.arguments[1], "the reason");
  if (api == Api::on_commit) add(call.arguments[0], "the function for on_commit()");
  if (!spawns(api)) return;
  const ArrayRef<const Expr*> parts = actor_and_arguments(call);
  add(parts.front(), "the spawned function");
  const Functions bodies = bodies_of(*parts.front());
  const bool is_known = bodies.size() == 1 && bodies.front()->getNumParams() == parts.size() - 1;
  for (const auto [index, argument] : llvm::enumerate(parts.drop_front())) {
    add(argument, "the argument for the spawned actor");
    if (is_known) out.back().parameter = bodies.front()->getParamDecl(index)->getType();
  }
}

}  // namespace

std::vector<Crossing> crossings_in(Program& program) {
  std::vector<Crossing> crossings;
  for (const FunctionDecl* function : program.graph.user_functions()) {
    for (const Call& call : program.graph.calls_in(*function)) add_crossings(*function, call, crossings);
  }
  return crossings;
}

std::string holding(const Unit& unit, QualType whole, const SharedPart& part) {
  const std::string type = quoted(whole, unit.context);
  const bool is_owner = part.kind == SharedPart::Kind::shared_owner;
  if (part.path.empty()) return (is_owner ? "has " : "is ") + describe(part) + " (" + type + ")";
  const CXXRecordDecl* record = class_of(whole);
  const std::string text = "holds " + describe(part) + " in '" + part.path + "'";
  const std::string detail = is_owner ? " (" + quoted(part.type, unit.context) + ")" : "";
  return text + detail + (record && record->isLambda() ? "" : " of " + type);
}

std::vector<Note> declaration_of(const Unit& unit, const SharedPart& part) {
  if (part.declared.isInvalid() || !unit.is_user(part.declared)) return {};
  const bool is_capture = part.capture && part.capture->getLocation() == part.declared;
  return {{part.declared, is_capture ? "it is captured here" : "the field is declared here"}};
}

}  // namespace recant::instrument
