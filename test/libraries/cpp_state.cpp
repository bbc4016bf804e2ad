// C++ libraries as an actor's state, linked both ways. Debian has no static JsonCpp or TinyXML-2.
// REQUIRES: cpp-libraries
// DEFINE: %{libraries} = -lprotobuf -lpugixml -lyaml-cpp -lz
// RUN: %cxx -c %s -o %t.o
// RUN: %cxx %t.o %{libraries} -ljsoncpp -ltinyxml2 -o %t
// RUN: %cxx %t.o -Wl,-Bstatic %{libraries} -Wl,-Bdynamic -ljsoncpp -ltinyxml2 -o %t.static
#include <google/protobuf/api.pb.h>
#include <jsoncpp/json/json.h>
#include <tinyxml2.h>
#include <yaml-cpp/yaml.h>

#include <pugixml.hpp>
#include <sstream>

#include "Inputs/as_state.hpp"

// RUN: %scenario jsoncpp 0
struct JsonCpp {
  void add(int digit) { value["digits"].append(std::to_string(digit)); }
  std::string show() {
    Json::StreamWriterBuilder builder;
    builder["indentation"] = "";
    return Json::writeString(builder, value);
  }
  Json::Value value;
};
// JSONCPP: {"digits":["1","2"]}

// RUN: %scenario tinyxml2 0
struct TinyXml2 {
  void add(int digit) { document.InsertEndChild(document.NewElement("n"))->ToElement()->SetText(digit); }
  std::string show() {
    tinyxml2::XMLPrinter printer(nullptr, true);
    document.Print(&printer);
    return printer.CStr();
  }
  tinyxml2::XMLDocument document;
};
// TINYXML2: <n>1</n><n>2</n>

// RUN: %both_ways protobuf 0
struct Protobuf {
  void add(int digit) { api.add_methods()->set_name(std::to_string(digit)); }
  std::string show() { return api.ShortDebugString(); }
  google::protobuf::Api api;
};
// PROTOBUF: methods { name: "1" } methods { name: "2" }

// RUN: %both_ways pugixml 0
struct PugiXml {
  void add(int digit) { document.append_child("n").text().set(digit); }
  std::string show() {
    std::ostringstream text;
    document.print(text, "", pugi::format_raw);
    return text.str();
  }
  pugi::xml_document document;
};
// PUGIXML: <n>1</n><n>2</n>

// RUN: %both_ways yaml_cpp 0
struct Yaml {
  void add(int digit) {
    if (node.size() < 50) node.push_back(digit);  // recant-allow: it counts all nodes, only to order them
  }
  std::string show() { return YAML::Dump(node); }
  YAML::Node node = YAML::Load("[0]");
};
// YAML_CPP: [0, 1, 2]

int main(int, char** argv) {
  return run_scenario(argv[1],
                      {LIBRARY(jsoncpp, JsonCpp), LIBRARY(tinyxml2, TinyXml2), LIBRARY(protobuf, Protobuf),
                       LIBRARY(pugixml, PugiXml), LIBRARY(yaml_cpp, Yaml)});
}
