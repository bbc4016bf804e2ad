// C libraries as an actor's state, linked both ways.
// REQUIRES: c-libraries
// DEFINE: %{libraries} = -lexpat -ljansson -llua5.4 -lmpfr -lgmp -lpcre2-8 -lsqlite3 -lzstd -lz
// RUN: %cxx -O1 -c %s -o %t.o
// RUN: %cxx %t.o %{libraries} -o %t
// RUN: %cxx %t.o -Wl,-Bstatic %{libraries} -Wl,-Bdynamic -o %t.static
#define PCRE2_CODE_UNIT_WIDTH 8
#include <expat.h>
#include <gmp.h>
#include <jansson.h>
#include <mpfr.h>
#include <pcre2.h>
#include <sqlite3.h>
#include <zlib.h>
#include <zstd.h>

#include <array>
#include <lua5.4/lua.hpp>

#include "Inputs/as_state.hpp"

// RUN: %both_ways gmp 0
struct Gmp {
  Gmp() { mpz_init(number); }
  ~Gmp() { mpz_clear(number); }
  void add(int digit) {
    mpz_mul_ui(number, number, 10);
    mpz_add_ui(number, number, digit);
  }
  std::string show() { return std::to_string(mpz_get_ui(number)); }
  mpz_t number;
};
// GMP: 12

// RUN: %both_ways lua 0
struct Lua {
  Lua() {
    luaL_openlibs(lua);
    luaL_dostring(lua, "digits = {}");
  }
  ~Lua() { lua_close(lua); }
  void add(int digit) {
    luaL_dostring(lua, ("table.insert(digits, " + std::to_string(digit) + ") pcall(error)").c_str());
  }
  std::string show() {
    luaL_dostring(lua, "return table.concat(digits)");
    return lua_tostring(lua, -1);
  }
  lua_State* lua = luaL_newstate();
};
// LUA: 12

// RUN: %both_ways jansson 0
struct Jansson {
  ~Jansson() { json_decref(object); }
  void add(int digit) {
    json_object_set_new(object, std::to_string(json_object_size(object)).c_str(), json_integer(digit));
  }
  std::string show() {
    char* const text = json_dumps(object, JSON_COMPACT);
    const std::string copy = text;
    std::free(text);
    return copy;
  }
  json_t* object = json_object();
};
// JANSSON: {"0":1,"1":2}

// RUN: %both_ways expat 0
struct Expat {
  Expat() { parse("<list>"); }
  ~Expat() { XML_ParserFree(parser); }
  void parse(const std::string& text) { XML_Parse(parser, text.data(), static_cast<int>(text.size()), 0); }
  void add(int digit) { parse("\n<n" + std::to_string(digit) + ">"); }
  std::string show() {
    parse("</n2></n1></list>");
    return std::to_string(XML_Parse(parser, "", 0, 1)) + " at line " +
           std::to_string(XML_GetCurrentLineNumber(parser));
  }
  XML_Parser parser = XML_ParserCreate(nullptr);
};
// EXPAT: 1 at line 3

// RUN: %both_ways pcre2 0
struct Pcre2 {
  static PCRE2_SPTR units(const char* text) { return reinterpret_cast<PCRE2_SPTR>(text); }
  ~Pcre2() {
    pcre2_match_data_free(match);
    pcre2_code_free(code);
  }
  void add(int digit) {
    if (digit != 2)
      pcre2_match(code, units(std::string(digit, 'a').c_str()), PCRE2_ZERO_TERMINATED, 0, 0, match, nullptr);
  }
  std::string show() { return std::to_string(pcre2_get_ovector_pointer(match)[1]); }
  int error = 0;
  PCRE2_SIZE offset = 0;
  pcre2_code* code = pcre2_compile(units("(a|b)+"), PCRE2_ZERO_TERMINATED, 0, &error, &offset, nullptr);
  pcre2_match_data* match = pcre2_match_data_create_from_pattern(code, nullptr);
};
// PCRE2: 1

// RUN: %both_ways zlib 0
struct Zlib {
  Zlib() {
    deflateInit(&stream, Z_DEFAULT_COMPRESSION);
    stream.next_out = packed.data();
    stream.avail_out = packed.size();
  }
  ~Zlib() { deflateEnd(&stream); }
  void add(int digit) {
    auto byte = static_cast<Bytef>('0' + digit);
    stream.next_in = &byte;
    stream.avail_in = 1;
    deflate(&stream, Z_NO_FLUSH);
  }
  std::string show() {
    deflate(&stream, Z_FINISH);
    std::string text(4096, '\0');
    uLongf size = text.size();
    uncompress(reinterpret_cast<Bytef*>(text.data()), &size, packed.data(), stream.total_out);
    return text.substr(0, size);
  }
  z_stream stream{};
  std::array<Bytef, 4096> packed{};
};
// ZLIB: 12

// RUN: %both_ways zstd 0
struct Zstd {
  ~Zstd() { ZSTD_freeCCtx(context); }
  void add(int digit) {
    const auto byte = static_cast<char>('0' + digit);
    ZSTD_inBuffer in{&byte, 1, 0};
    ZSTD_compressStream(context, &out, &in);
  }
  std::string show() {
    ZSTD_endStream(context, &out);
    std::string text(4096, '\0');
    return text.substr(0, ZSTD_decompress(text.data(), text.size(), packed.data(), out.pos));
  }
  ZSTD_CCtx* context = ZSTD_createCCtx();
  std::array<char, 4096> packed{};
  ZSTD_outBuffer out{packed.data(), packed.size(), 0};
};
// ZSTD: 12

// MPFR keeps the digits of pi for each thread, in memory that it allocates at their first use.
// RUN: %both_ways mpfr 1
struct Mpfr {
  Mpfr() { mpfr_init2(number, 200); }
  ~Mpfr() { mpfr_clear(number); }
  void add(int /*digit*/) { mpfr_const_pi(number, MPFR_RNDN); }
  std::string show() { return std::to_string(mpfr_get_d(number, MPFR_RNDN)); }
  mpfr_t number;
};
// MPFR: recant: {{.*}}as_state.hpp:{{[0-9]+}}: the global '{{.*}}' leads to the heap of actor {{.*}} takes away what it points to; {{.*}}

// RUN: %both_ways sqlite 1
struct Sqlite {
  // SQLITE: recant: actor {{.*}} failed: {{.*}}c_state.cpp:[[@LINE+1]]: taking a lock must wait until the actor is final, {{.*}}
  Sqlite() { sqlite3_open(":memory:", &database); }
  void add(int /*digit*/) {}
  std::string show() { return {}; }
  sqlite3* database = nullptr;
};

// RUN: %both_ways sqlite_on_commit 0
void sqlite_on_commit() {
  static sqlite3* const database = [] {
    sqlite3* opened = nullptr;
    sqlite3_open(":memory:", &opened);
    sqlite3_exec(opened, "create table attempts(number)", nullptr, nullptr, nullptr);
    return opened;
  }();
  const Checkpoint t = check();
  on_commit([statement = "insert into attempts values(" + std::to_string(t.attempt()) + ")"] {
    sqlite3_exec(database, statement.c_str(), nullptr, nullptr, nullptr);
  });
  if (t.attempt() == 0) rollback(t);
  commit(t);
  const auto print = [](void* /*context*/, int /*count*/, char** row, char** /*names*/) {
    return std::puts(row[0]) < 0 ? 1 : 0;
  };
  outside([&] { sqlite3_exec(database, "select * from attempts", print, nullptr, nullptr); });
}
// SQLITE_ON_COMMIT: 1

int main(int, char** argv) {
  return run_scenario(argv[1],
                      {LIBRARY(gmp, Gmp), LIBRARY(lua, Lua), LIBRARY(jansson, Jansson), LIBRARY(expat, Expat),
                       LIBRARY(pcre2, Pcre2), LIBRARY(zlib, Zlib), LIBRARY(zstd, Zstd), LIBRARY(mpfr, Mpfr),
                       LIBRARY(sqlite, Sqlite), SCENARIO(sqlite_on_commit)});
}
