#!/usr/bin/env bash
# Every report of the conformance vectors decodes to what was put in.
source test/support/command.sh

for file in test/vectors/{periodic,aperiodic}-*/*.yaml test/vectors/worked/*.yaml; do
    replays_as_expected "$file"
done
