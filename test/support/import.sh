# shellcheck shell=bash
# What the tests of `ltecsi import` share.
source test/support/command.sh

# shellcheck disable=SC2034 # for the scripts that read this one
supplied=(--fdd --bandwidth 50 --ports 2)

# The scenario in $out as lines like "ues.0.cqi-ReportPeriodic.ri-ConfigIndex 322".
flatten() {
    awk '{ sub(/ *#.*/, ""); gsub(/"/, "") } NF == 0 { next }
        { depth = (match($0, /[^ ]/) - 1) / 2; sub(/^ */, "") }
        sub(/^- /, "") { path[depth] = items[depth]++; depth++ }
        { key = ""; for (i = 0; i < depth; i++) key = key path[i] "." }
        !/:/ { sub(/\.$/, "", key); print key, $0; next }
        { name = $0; sub(/:.*/, "", name); sub(/^[^:]*: ?/, "") }
        { path[depth] = name; items[depth + 1] = 0; print key name, $0 }' "$out"
}

# PREFIX CLAIM...: a claim is "key value", or "no key". Each key follows the prefix and a dot.
holds() {
    local prefix=$1 claim lines
    lines=$'\n'$(flatten)$'\n'
    for claim in "${@:2}"; do
        if [[ $claim == "no "* ]]; then
            [[ $lines == *$'\n'"$prefix"[.\ ]* && $lines != *$'\n'"$prefix.${claim#no } "* &&
                $lines != *$'\n'"$prefix.${claim#no }."* ]]
        else
            [[ $lines == *$'\n'"$prefix.$claim"$'\n'* ]]
        fi || fail "not true of $prefix: $claim$lines"
    done
}

lacks() { # FILE TEXT
    [[ $(<"$1") != *"$2"* ]] || fail "'$2' is in: $(head -c 4000 "$1")"
}
