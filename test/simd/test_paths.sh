#!/usr/bin/env bash
# Every instruction set gives the same grants. `make test-emulated` adds two other machines.
set -euo pipefail

sums=$("$BUILD/bench/grants")
expected=$(awk '$1 == "portable" { print $2 }' <<<"$sums")
[ -n "$expected" ]

lines_for() { # PATH...
    printf "%s $expected\n" "$@"
}

paths=(portable)
case $(uname -m) in
x86_64)
    ! grep -qw avx2 /proc/cpuinfo || paths+=(avx2)
    ! grep -qw avx512vl /proc/cpuinfo || paths+=(avx512)
    ;;
aarch64) paths+=(neon) ;;
esac
diff <(lines_for "${paths[@]}") - <<<"$sums"

if [ "${EMULATED:-0}" = 1 ]; then
    qemu-aarch64 "$BUILD/arm/bench/grants" | diff <(lines_for portable neon) -
    qemu-x86_64 -cpu qemu64,-sse3 "$BUILD/bench/grants" | diff <(lines_for portable) -
    paths+=(neon 'portable on ARM' 'portable on SSE2')
fi
echo "$0: the same grants from $(IFS=, && echo "${paths[*]}")"
