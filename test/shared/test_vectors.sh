#!/usr/bin/env bash
# Runs the vectors through the outside checker, which rewrites each file with PyYAML, removes its
# expectations and compares the JSON itself.
set -euo pipefail

# Debian's python3-yaml belongs to the system's interpreter.
/usr/bin/python3 "$SHARED/tools/check-vectors" "$BUILD/ltecsi" "$SHARED"/vectors/*/
