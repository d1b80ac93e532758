#!/usr/bin/env bash
# What a host's linker and compiler see: only ltecsi_* symbols, and headers that stand alone.
set -euo pipefail

fail() {
    echo "$0: $1" >&2
    exit 1
}

declared=$(find include/ltecsi -name '*.h' ! -name jemalloc.h -exec cat {} + | tr '\n' ' ' | grep -oE 'LTECSI_API [^;(#]*\(' |
    grep -oE 'ltecsi_[a-z0-9_]+\($' | tr -d '(' | sort -u)
[ -n "$declared" ] || fail "found no functions in the headers"

exports_only_the_api() { # NM_ARGUMENT...
    nm --defined-only --extern-only "$@" |
        awk 'NF == 3 && $2 != "A" && $3 !~ /^__(odr_)?asan/ { sub(/@.*/, "", $3); print $3 }' |
        sort -u | diff <(echo "$declared") - || fail "$1 does not export exactly the API"
}
exports_only_the_api "$BUILD/libltecsi.a"
exports_only_the_api "$BUILD/libltecsi.so" --dynamic

if nm --undefined-only "$BUILD/libltecsi.a" |
    grep -wE 'abort|exit|__assert_fail|puts|(__)?f?printf(_chk)?|clock_gettime|time|rand'; then
    fail "the library must not abort, print, or read a clock"
fi

# With this, a host's allocator sees every allocation that the library makes.
if nm --undefined-only --print-file-name "$BUILD"/obj/src/{spec,config,csi,link,sched,runtime}/*.o |
    grep -wE 'malloc|calloc|realloc|aligned_alloc|posix_memalign|strdup|qsort|free' |
    grep -v runtime/memory.o; then
    fail "only runtime/memory.c may use the C library's allocator"
fi

for header in include/ltecsi/*.h; do
    echo "#include <${header#include/}>" |
        ${CC:-cc} -std=c99 -Wall -Wextra -Wpedantic -Werror -Iinclude -fsyntax-only -x c -
done
echo '#include <ltecsi/ltecsi.h>' |
    ${CXX:-c++} -std=c++11 -Wall -Wextra -Wpedantic -Werror -Iinclude -fsyntax-only -x c++ -

echo "$0: $(wc -l <<<"$declared") functions exported, headers compile as C99 and C++11"
