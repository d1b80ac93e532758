#!/usr/bin/env bash
# scripts/abi tells compatible changes from the rest, on a library small enough to build many times.
source test/support/package.sh

mkdir "$scratch/include"
cat >"$scratch/header" <<'END'
#define LTECSI_VERSION "1.0.0"
#define LTECSI_RATE 0.93
enum { LTECSI_LIMIT = 32 };
typedef enum ltecsi_mode { LTECSI_SLOW, LTECSI_FAST } ltecsi_mode;
typedef struct ltecsi_object ltecsi_object;
typedef struct ltecsi_config { ltecsi_mode mode; int first; int second; } ltecsi_config;
typedef struct ltecsi_options { short old; int spare[3]; } ltecsi_options;
int ltecsi_run(ltecsi_object *object, const ltecsi_config *config, int count);
END
cat >"$scratch/source" <<'END'
#include <api.h>
#line 1 "private/api.h"
struct ltecsi_object { int secret; };
#line 4 "api.c"
int ltecsi_run(ltecsi_object *object, const ltecsi_config *config, int count) { return object->secret; }
int ltecsi_other(void) { return 0; }
int ltecsi_tune(const ltecsi_options *options) { return 0; }
END

abi_after() { # ACTION SED_SCRIPT [FLAG]
    sed "$2" "$scratch/header" >"$scratch/include/api.h"
    sed "$2" "$scratch/source" >"$scratch/api.c"
    "${compiler[@]}" -shared -fPIC "${3:--g}" -I"$scratch/include" "$scratch/api.c" -o "$scratch/libapi.so"
    scripts/abi "$1" "$scratch/record" "$scratch/include" "$scratch/libapi.so"
}

refuses 'no ABI on record' abi_after check ''
passes abi_after record ''
refuses '' grep -rF -e "$scratch" -e secret "$scratch/record"

passes abi_after check 's/1\.0\.0/1.1.0/; s/count/n/; s/int secret;/long more; &/'
passes abi_after check 's/LTECSI_FAST/&, LTECSI_FASTER/; s/^int ltecsi_other.*/& int ltecsi_new(void) { return 1; }/'
passes abi_after check 's/int spare\[3\]/int fresh; int spare[2]/'

refuses 'size ltecsi_options' abi_after check 's/int spare/int fresh; &/'
refuses 'field ltecsi_options.old' abi_after check 's/short old; int spare\[3\]/char old; int fresh, spare[2]/'
refuses in_padding abi_after check 's/short old;/& short in_padding;/'
refuses ltecsi_other abi_after check '/ltecsi_other/d'
refuses ltecsi_run abi_after check 's/int count/long count/'
refuses ltecsi_run abi_after check 's/ltecsi_object \*object, //; s/object->secret/0/'
refuses third abi_after check 's/int second;/& int third;/'
refuses 'offset changed' abi_after check 's/int first; int second;/int second; int first;/'
refuses 'field ltecsi_config.second' abi_after check 's/second/last/'
refuses 'LTECSI_FAST = 1' abi_after check 's/LTECSI_FAST/LTECSI_MEDIUM, &/'
refuses 'LTECSI_LIMIT = 32' abi_after check 's/= 32/= 64/'
refuses 'LTECSI_RATE 0.93' abi_after check 's/0\.93/0.95/'
refuses 'no debug information' abi_after check '' -g0
refuses 'Only a new major version' abi_after record '/ltecsi_other/d'
passes abi_after check ''
