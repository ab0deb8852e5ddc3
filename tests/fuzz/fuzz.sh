#!/bin/sh
# Fuzzes the case, expression, checkpoint, outline and script readers: fuzz.sh [SECONDS [LIBFUZZER OPTION]...]
# Needs a finished build, clang and libclang-rt-dev. The corpus and any findings stay in build/fuzz.
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
seconds=${1:-3600}
[ $# -eq 0 ] || shift
mkdir -p "$root/build/fuzz/corpus" "$root/build/fuzz/scratch"
cd "$root/build/fuzz"

# Only the readers are instrumented, as one file; the rest comes from the normal build.
for source in "$root"/src/case/*.cpp "$root"/src/drawing/*.cpp "$root/src/mesh/geo_script.cpp" \
  "$root/src/output/checkpoint.cpp" "$root/tests/fuzz/readers.cpp"; do
  case $source in */manual.cpp | */scales.cpp | */defaults.cpp) ;; *) echo "#include \"$source\"" ;; esac
done >all.cpp
clang++ -std=c++20 -O1 -gline-tables-only -DNDEBUG -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
  -I"$root/src" -I"$root/include" -isystem /usr/include/eigen3 all.cpp -o fuzzer \
  -L../src -lrodfsi_case -lrodfsi_stepping -lrodfsi_coupling -lrodfsi_mesh -lrodfsi_drawing -lrodfsi_geometry -lrodfsi_rod \
  -lrodfsi_core -lyaml-cpp -lmuparser -lgmsh -lseccomp -lfmt -ltbb -lz

cp "$root"/cases/* "$root"/tests/fuzz/seeds/* "$root"/tests/fixtures/outline-*.json corpus
for checkpoint in "$root"/tests/fixtures/*/checkpoint; do
  [ ! -f "$checkpoint" ] || cp "$checkpoint" corpus
done
"$root/build/rodfsi" schema | sed -n 's/^ *"\([a-z_]*\)": {$/"\1: "/p' | sort -u >keys.dict
cp "$root/tests/fuzz/channel.geo" scratch
cd scratch
exec ../fuzzer ../corpus -dict=../keys.dict -artifact_prefix=../ -max_len=16000 -timeout=20 \
  -max_total_time="$seconds" -print_final_stats=1 "$@"
