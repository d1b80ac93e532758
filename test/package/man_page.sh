#!/usr/bin/env bash
# The man page has the commands and options of --help, each in its place, and no others.
source test/support/package.sh

page=packaging/ltecsi.1.in

passes groff -man -ww -z "$page"
[ ! -s "$err" ] || fail "groff warns: $(<"$err")"

options_under() { # HEADING
    awk -v heading="$1" '/^\.S[HS] / { inside = $2 == heading }
        inside && last == ".TP" { gsub(/\\/, "", $2); print $2 } { last = $0 }' "$page" | sort -u
}

options_of() { # [COMMAND]
    "$BUILD/ltecsi" "$@" --help | awk '/^  --/ { print $1 }' | sort -u
}

commands=$("$BUILD/ltecsi" --help | awk '/^  [a-z]/ { print $1 }' | sort)
[ -n "$commands" ] || fail "--help lists no commands"
diff <(echo "$commands") <(sed -n 's/^\.SS //p' "$page" | sort) || fail "$page has other commands"

options_under OPTIONS >"$scratch/common"
options_of >"$scratch/all"
diff /dev/null <(comm -23 "$scratch/all" "$scratch/common") || fail "$page lacks a general option"
for command in $commands; do
    options_of "$command" | tee -a "$scratch/all" | comm -23 - "$scratch/common" |
        diff - <(options_under "$command") || fail "$page has other options for $command"
done
sort -u "$scratch/all" | comm -13 - "$scratch/common" | diff /dev/null - ||
    fail "$page has a general option that no command takes"
