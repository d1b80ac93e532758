/* Turns Wireshark's decoding of LTE RRC messages, `tshark -T json`, into a scenario. */
#ifndef IMPORT_IMPORT_H
#define IMPORT_IMPORT_H

#include "ltecsi/ltecsi.h"
#include "scenario/error.h"

#include <stdio.h>

/* All zero is valid. A value counts only where the capture does not tell it, and 0 is none. */
typedef struct import_options {
    const char *name; /* of the scenario, in UTF-8, or NULL */
    uint8_t bandwidth, ports, category, transmission_mode;
    bool fdd, tdd;
    uint8_t subframe_assignment, special_subframe_pattern; /* with `tdd` */
    uint32_t until;                                        /* the last frame to read */
    uint16_t rnti;                                         /* the only UE to write */
    bool last;      /* write only the last connection of each RNTI or device */
    bool unchecked; /* write the scenario even if it would not load */
} import_options;

typedef struct import_result {
    char *text; /* the scenario, terminated; the caller frees it */
    size_t size;
    uint32_t n_ues, n_notes; /* a note is a comment that starts with "# note:" */
} import_result;

/* `name` stands for the input in messages. On failure there is nothing to free. */
bool import_bytes(const char *name, const char *bytes, size_t size, const import_options *options,
                  import_result *result, scenario_error *error);

/* The same for a stream of any length, of which one packet is held at a time. */
bool import_stream(const char *name, FILE *stream, const import_options *options,
                   import_result *result, scenario_error *error);

#endif
