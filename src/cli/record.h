/* One result of a replay as named values, so that the same list is printed and compared. */
#ifndef CLI_RECORD_H
#define CLI_RECORD_H

#include "ltecsi/csi.h"
#include "scenario/json.h"
#include "scenario/node.h"
#include "scenario/text.h"

enum {
    RECORD_MAX_FIELDS = 24,
    RECORD_VALUE_BYTES = 192 /* two lists of 25 CQIs */
};

typedef struct record_field {
    const char *group; /* the object that holds it, or NULL at the top */
    const char *name;
    bool is_text;
    char value[RECORD_VALUE_BYTES]; /* as JSON, but text has no quotes */
} record_field;

typedef struct record {
    size_t count;
    record_field fields[RECORD_MAX_FIELDS];
} record;

void record_begin(record *out, const ltecsi_indication *indication, const char *status);
void record_add_number(record *out, const char *name, int64_t value);
void record_add_report(record *out, const ltecsi_report *report, const ltecsi_process_info *info);

/* NULL if the record has no such field. */
const char *record_get(const record *in, const char *group, const char *name);

void record_write_json(const record *in, json *out);

/* Appends the fields from `first` on, as "cqi [9,8], pmi 1". */
void record_describe(const record *in, size_t first, text_buffer *out);

/* Whether every field that `expected` gives is there and equal; if not, `difference` says how. */
bool record_matches(const record *in, const node *expected, text_buffer *difference);

#endif
