#!/usr/bin/env bash
# Runs the vectors through the outside checker, which rewrites each file with PyYAML, removes its
# expectations and compares the JSON itself.
set -euo pipefail

files=("$SHARED"/vectors/{periodic,aperiodic}-{rel8,dual,multi,emimo})
# The other invalid files use keys of Release 14 and BL/CE UEs, which scenarios do not have.
for file in test/vectors/invalid-*/*.yaml; do
    files+=("$SHARED/${file#test/}")
done
# Debian's python3-yaml belongs to the system's interpreter.
/usr/bin/python3 "$SHARED/tools/check-vectors" "$BUILD/ltecsi" "${files[@]}"
