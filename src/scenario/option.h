/*
 * Option tables. One table per subject says which keys a mapping (or a command line) may have and
 * where each value goes. It drives the parser, its error messages, --help and the manual:
 *
 *     static const option fading_options[] = {
 *         {"model", OPTION_ENUM, FIELD(fading, model), .choices = models, .preset = "EPA",
 *          .help = "delay profile"},
 *         {"doppler_hz", OPTION_REAL, FIELD(fading, doppler_hz), .min = 0, .max = 1000,
 *          .unit = "Hz", .preset = "5", .help = "maximum Doppler shift"},
 *     };
 *     const option_table fading_table = {"Fading", OPTIONS(fading_options)};
 *
 * A key matches in any letter case, and with a release suffix such as -r12.
 */
#ifndef SCENARIO_OPTION_H
#define SCENARIO_OPTION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct node node;
typedef struct option_reader option_reader;
typedef struct option_table option_table;
typedef struct option option;

typedef enum option_kind {
    OPTION_BOOL,     /* bool */
    OPTION_FLAG,     /* true sets the bits of `mask` in an integer */
    OPTION_INTEGER,  /* an integer of any width, from `min` to `max` or one of `choices` */
    OPTION_OPTIONAL, /* the same in an ltecsi_optional */
    OPTION_REAL,     /* float or double, from `min` to `max` */
    OPTION_ENUM,     /* an enum, written as one of `choices` */
    OPTION_TEXT,     /* const char *, valid UTF-8, which lives as long as what was read */
    OPTION_BITS,     /* ltecsi_bits */
    OPTION_GROUP,    /* a mapping with the keys of `table`, whose offsets count from the field */
    OPTION_INLINE,   /* no key of its own: the keys of `table` stand in this mapping */
    OPTION_CUSTOM    /* whatever `parse` makes of it */
} option_kind;

/* Lists of these end with a null name. */
typedef struct option_choice {
    const char *name;
    int value;
} option_choice;

/* A member of the struct that a table fills. */
typedef struct option_place {
    size_t offset, size;
} option_place;

/* The members are in the order in which rows read best. The tables are small. */
/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding) */
struct option {
    const char *name;
    option_kind kind;
    option_place field; /* of a list: of its first item, or of the pointer to it */
    const char *help;   /* a phrase, without a full stop */
    const char *unit;
    const char *preset; /* the default, as a file would spell it; also set in an absent group */
    const char *absent; /* without a preset: what leaving the key out means, for the manual */
    bool required;      /* in a mapping that is there */

    double min, max;
    const option_choice *choices;
    const char *prefix; /* of the ASN.1 enumerators of an integer: "tm" lets tm4 stand for 4 */
    uint32_t mask;
    const option_table *table;
    /* Returns false after option_fail(). `allowed` says what it takes, for the manual. */
    bool (*parse)(option_reader *reader, const option *self, const node *value, void *field);
    const char *allowed;

    /* Above 0, the value is a list, for which one item alone may stand. */
    uint32_t max_items;
    bool allocated;     /* the field is a pointer to the items, not an array */
    option_place count; /* where the number of items goes, if anywhere */

    option_place mark; /* an integer, enum or bool that becomes `mark_value` if the key is there */
    int mark_value;
};

struct option_table {
    const char *title; /* its heading in the manual */
    const option *options;
    size_t n_options;
    /* An ASN.1 CHOICE: exactly one key, whose bare name may stand for an empty mapping. */
    bool one_of;
    /* Checks between keys, run after a mapping that is there has been read. May be NULL. */
    bool (*finish)(option_reader *reader, const node *mapping, void *target);
};

/* clang-format off */
#define MEMBER_OF(type, member) (((type *)0)->member)
#define PLACE(type, member) {offsetof(type, member), sizeof MEMBER_OF(type, member)}

#define FIELD(type, member) .field = PLACE(type, member)
/* For a group whose keys go into the same struct as those around it. */
#define SAME_STRUCT .field = {0, 0}
#define ARRAY(type, member)                                                                        \
    .field = {offsetof(type, member), sizeof MEMBER_OF(type, member)[0]},                          \
    .max_items = sizeof MEMBER_OF(type, member) / sizeof MEMBER_OF(type, member)[0]
#define ALLOCATED(type, member, limit)                                                             \
    .field = {offsetof(type, member), sizeof MEMBER_OF(type, member)[0]},                          \
    .max_items = (limit), .allocated = true
#define COUNT(type, member) .count = PLACE(type, member)
#define MARK(type, member, value) .mark = PLACE(type, member), .mark_value = (value)
#define OPTIONS(array) .options = (array), .n_options = sizeof(array) / sizeof((array)[0])
/* clang-format on */

/* Refuses the input, and returns false. The message gets the file, the line and the path of `key`
 * within `mapping`, which may be dotted ("traffic.rate") or NULL for the node itself. */
bool option_fail(option_reader *reader, const node *mapping, const char *key, const char *format,
                 ...) __attribute__((format(printf, 4, 5)));

/* Whether the mapping gives this key, itself or through a merge. */
bool option_given(const node *mapping, const char *key);

/* The text of a scalar, or NULL after option_fail() if `value` is a list or a mapping. */
const char *option_text(option_reader *reader, const node *value);

#endif
