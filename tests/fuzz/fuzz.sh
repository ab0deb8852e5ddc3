#!/bin/sh
# Fuzzes every reader: fuzz.sh [SECONDS [LIBFUZZER OPTION]...]
# Needs a finished build, clang and libclang-rt-dev. The corpus and any findings stay in build/fuzz.
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
seconds=${1:-3600}
[ $# -eq 0 ] || shift
mkdir -p "$root/build/fuzz/corpus" "$root/build/fuzz/scratch"
cd "$root/build/fuzz"

# Only the readers are instrumented, as one file for each module; the rest, and the libraries, are those of fuzz_replay.
# Those hold the readers too, in batches with other files, and the linker takes the first of each function.
rm -f unity-*
for source in "$root"/src/input/*.cpp "$root"/src/case/*.cpp "$root"/src/case/keys/*.cpp "$root"/src/case/checks/*.cpp \
  "$root"/src/data/*.cpp "$root"/src/data/*/*.cpp "$root"/src/mesh/drawing/*.cpp "$root"/src/mesh/drawing/dxf/*.cpp \
  "$root/src/results/manifest.cpp" "$root"/src/results/checkpoint/*.cpp "$root/src/mesh/gmsh/geo_script.cpp" \
  "$root/src/mesh/stored_mesh.cpp" "$root/src/stepping/stepper.cpp" "$root/src/api/saved_state.cpp" \
  "$root/src/study/optimize/problem.cpp" "$root/tests/fuzz/readers.cpp"; do
  module=${source#"$root"/*/}
  echo "#include \"$source\"" >>"unity-${module%%/*}.cpp"
done
ninja -C .. fuzz_replay
libraries=$(ninja -C .. -t commands fuzz_replay | tail -n 1 | sed 's|.* -o tests/fuzz_replay ||; s| && :$||')
sanitizers=-fsanitize=fuzzer,address,undefined
printf '%s\n' unity-*.cpp | xargs -n 1 -P "$(nproc)" clang++ -c -std=c++20 -O1 -gline-tables-only -DNDEBUG "$sanitizers" \
  -fno-sanitize-recover=all -I"$root/src" -I"$root/include" -isystem /usr/include/eigen3 -isystem /usr/include/dxflib
# shellcheck disable=SC2086 # a list of words
(cd .. && clang++ "$sanitizers" fuzz/unity-*.o -o fuzz/fuzzer -Wl,--as-needed,--allow-multiple-definition $libraries)

cp "$root"/cases/* "$root"/tests/fuzz/seeds/* "$root"/tests/fixtures/outline-*.json corpus
for checkpoint in "$root"/tests/fixtures/*/checkpoint; do
  [ ! -f "$checkpoint" ] || cp "$checkpoint" "corpus/$(basename "$(dirname "$checkpoint")")"
done
head -c -16 "$root/tests/fixtures/state-1/state" >corpus/state
"$root/build/rodfsi" schema | sed -n 's/^ *"\([a-z_]*\)": {$/"\1: "/p' | sort -u >keys.dict
cp "$root/tests/fuzz/channel.geo" "$root/tests/fuzz/seeds/matrix.txt" "$root/cases/measured-beat.csv" \
  "$root/cases/whirling-cilium.csv" "$root/cases/undulator.yaml" scratch
cd scratch
exec ../fuzzer ../corpus -dict=../keys.dict -artifact_prefix=../ -max_len=16000 -timeout=120 \
  -max_total_time="$seconds" -print_final_stats=1 "$@"
