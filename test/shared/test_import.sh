#!/usr/bin/env bash
# Imports what the real tshark decodes: commercial networks' messages, and those of test/import.
set -euo pipefail

# Debian's python3-yaml belongs to the system's interpreter.
/usr/bin/python3 test/shared/import_with_tshark.py "$BUILD/ltecsi" "$SHARED"
