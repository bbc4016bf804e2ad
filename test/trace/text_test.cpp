#include <gtest/gtest.h>

#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include "trace/json.hpp"
#include "trace/names.hpp"

namespace recant::trace {
namespace {

struct Deposit {};

std::string quote(std::string_view text) {
  std::string out;
  JsonObject(out).text("k", text);
  return out.substr(6, out.size() - 8);
}

TEST(Json, EscapesWhatWouldEndAStringOrALine) {
  EXPECT_EQ(quote(std::string_view("\"\\\n\r\x1f\0</script>&", 16)), R"(\"\\\n\u000d\u001f\u0000</script>&)");
}

TEST(Json, KeepsUtf8) { EXPECT_EQ(quote("é€\U0010FFFF"), "é€\U0010FFFF"); }

TEST(Json, ReplacesEachByteThatIsNotUtf8) {
  EXPECT_EQ(quote("caf\xe9!"), R"(caf\ufffd!)");
  EXPECT_EQ(quote("\xe2\x82"), R"(\ufffd\ufffd)") << "cut short";
  EXPECT_EQ(quote("\xc3\""), R"(\ufffd\")") << "a lead byte must not swallow the quote";
  EXPECT_EQ(quote("\xe0\x80\xa2"), R"(\ufffd\ufffd\ufffd)") << "overlong";
  EXPECT_EQ(quote("\xed\xa0\x80"), R"(\ufffd\ufffd\ufffd)") << "a surrogate";
  EXPECT_EQ(quote("\xf4\x90\x80\x80"), R"(\ufffd\ufffd\ufffd\ufffd)") << "past U+10FFFF";
}

TEST(Json, CutsALongTextBetweenCharacters) {
  const std::string start(4095, 'x');
  EXPECT_EQ(quote(start + "€"), start + "€");
  EXPECT_EQ(quote(start + "€€"), start + R"(€\u2026)");
}

TEST(TypeName, IsWhatAProgrammerWrites) {
  EXPECT_EQ(type_name(typeid(Deposit)), "recant::trace::Deposit");
  EXPECT_EQ(type_name(typeid(std::map<std::string, std::vector<int>>)),
            "std::map<std::string, std::vector<int>>");
  EXPECT_EQ(type_name(typeid(std::map<int, int, std::greater<int>>)),
            "std::map<int, int, std::greater<int>>");
}

TEST(Reason, IsItsValueOrElseItsType) {
  EXPECT_EQ(describe({}), "");
  EXPECT_EQ(describe(std::string("no funds")), "no funds");
  EXPECT_EQ(describe(-7L), "-7");
  EXPECT_EQ(describe(0.25), "0.25");
  EXPECT_EQ(describe(true), "true");
  EXPECT_EQ(describe(std::runtime_error("down")), "std::runtime_error: down");
  EXPECT_EQ(describe(Deposit{}), "recant::trace::Deposit");
}

}  // namespace
}  // namespace recant::trace
