/* Gets a text file as people save it into UTF-8. */
#ifndef SCENARIO_SOURCE_H
#define SCENARIO_SOURCE_H

#include "scenario/error.h"

#include <stddef.h>

typedef struct source {
    char *bytes; /* terminated; the caller frees them */
    size_t size;
    /* Some bytes were in no Unicode encoding, and U+FFFD stands for each. That does no harm in a
     * comment; anywhere else the code page would have to be guessed. */
    bool has_legacy_bytes;
} source;

/* Takes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark. Control characters other
 * than tabs and line ends are refused. */
bool source_decode(const char *name, const char *bytes, size_t size, source *decoded,
                   scenario_error *error);

/* The same for a file, or standard input for "-". `name` is for messages. */
bool source_load(const char *path, const char *name, source *decoded, scenario_error *error);

#endif
