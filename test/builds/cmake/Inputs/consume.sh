#!/usr/bin/env bash
# Usage: consume.sh FOLDER CMAKE_OPTION...
#
# Builds project.txt in a new FOLDER, then edits it as a user would, and checks each outcome.
set -euxo pipefail

inputs=$(dirname "$(realpath "$0")")
mkdir "$1"
cd "$1"
shift
split-file "$inputs/project.txt" "my project"
ln -s ../elsewhere/value.hpp "my project/one/linked.hpp"

build() { cmake --build "my build" 2>&1 | tee build.log; }
compiled() { sed -n 's/.*Building .* object //p' build.log; }
output() { timeout 60 "my build/app"; }

cmake -S "my project" -B "my build" -DCMAKE_EXPORT_COMPILE_COMMANDS=ON "$@"
build
diff <(output) - <<END
1 2 3 at $PWD/my project/main.cpp:14
total 5 on attempt 1
END
test "$(grep -c "through the project's launcher" build.log)" = 3
not grep -E 'warning:' build.log
not grep -E '"command": "[^ ]*recant-c\+\+' "my build/compile_commands.json"

# Nothing of Recant's but what the project uses.
ctest --test-dir "my build" -N | grep -x 'Total Tests: 0'
not grep -E '/(test|samples|bench|tools)/' <(compiled)

build
not grep -E 'Building|Linking|Generating' build.log

echo '#define VALUE 7' >"my project/elsewhere/value.hpp"
build
test "$(compiled)" = CMakeFiles/app.dir/one/same.cpp.o
output | grep '^7 2 3'

gdb -nx -batch -ex 'break two' -ex run -ex next -ex backtrace "my build/app" | tee gdb.log
grep -E "^#0 +two .* at $PWD/my project/two/same.cpp:3" gdb.log
grep -E "^#1 .* at $PWD/my project/main.cpp:14" gdb.log
grep -F 'while (sum < 2) ++sum;' gdb.log

echo 'int wrong = "text";' >>"my project/two/same.cpp"
not cmake --build "my build" 2>&1 | tee build.log
grep -F "$PWD/my project/two/same.cpp:6:" build.log
test -z "$(find "my build" -name '*.recant')"
