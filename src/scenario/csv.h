/* Splits decoded text into records and fields, as RFC 4180 and spreadsheets write them. */
#ifndef SCENARIO_CSV_H
#define SCENARIO_CSV_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    CSV_MAX_FIELDS = 1024
};

/* Without its quotes and the blanks around it. It points into the text, and is not terminated. */
typedef struct csv_field {
    const char *text;
    size_t length;
} csv_field;

typedef struct csv_record {
    uint32_t line; /* on which it starts */
    uint32_t n_fields;
    csv_field fields[CSV_MAX_FIELDS];
} csv_record;

/* A copy of it is a bookmark. */
typedef struct csv_cursor {
    const char *next; /* in a terminated text */
    uint32_t line;    /* from 1 */
    char separator;
} csv_cursor;

typedef enum csv_result {
    CSV_RECORD = 0,
    CSV_END,
    CSV_OPEN_QUOTE,
    CSV_TOO_WIDE
} csv_result;

/* Lines may end in LF, CRLF or CR. A record of empty fields is passed over. */
csv_result csv_next(csv_cursor *in, csv_record *record);

#endif
