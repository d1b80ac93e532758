#!/usr/bin/env bash
# Each forbidden configuration is refused for the key that its first line names, at that key's line.
source test/support/command.sh

for file in test/vectors/invalid-*/*.yaml; do
    mapfile -t lines <"$file"
    key=${lines[0]#'# reject: '}
    run 2 replay "$file"
    message=$(<"$err")
    [[ $message =~ ^ltecsi:\ $file:([0-9]+):\ ([^ ]+):\  ]] || fail "no line or key in: $message"
    [[ .${BASH_REMATCH[2]}. == *."$key"[.[]* ]] || fail "$key is not blamed in: $message"
    [[ ${lines[BASH_REMATCH[1] - 1]} == *"$key":* ]] || fail "$key is on another line: $message"
    [[ $message != *'unknown key'* ]] || fail "refused for the wrong reason: $message"
done
