/* A decoded RRC message, or the configuration that such messages have built up, as a tree. */
#ifndef IMPORT_FIELD_H
#define IMPORT_FIELD_H

#include "import/job.h"

typedef struct field field;

/* A SEQUENCE has only children. A CHOICE has its index as text and one child, and a list has its
 * length and its items. An enumerator is its index. The `setup` of a CHOICE stands in the
 * CHOICE's place. */
struct field {
    const char *name; /* as in TS 36.331 */
    const char *text;
    field *children, *next;
    uint32_t frame;
    bool is_list;
    bool released; /* in a configuration: the message that gave it has also made it void */
    bool written;  /* the scenario expresses it */
};

/* The length of a BIT STRING of no fixed size is a field of this name beside it. */
#define FIELD_BIT_LENGTH "bit-string-length"

#define FOR_EACH_CHILD(child, parent)                                                              \
    for (field * (child) = (parent) ? (parent)->children : NULL; (child); (child) = (child)->next)

/* A pattern is a name. With a final ~ it takes any release suffix or none, and with * any ending.
 * Alternatives are joined by |. */
bool field_is(const field *candidate, const char *pattern);

/* Every function below takes NULL for an absent field, and those that return one pass it on. */
field *field_child(const field *parent, const char *pattern);
field *field_item(const field *list, uint32_t index);
uint32_t field_count(const field *parent);

/* The first match at any depth. */
field *field_search(const field *root, const char *pattern);

/* A child that the ASN.1 makes mandatory, so that its absence from a parent is an error. */
field *field_need(import_job *job, const field *parent, const char *pattern);

void field_remove(field *parent, const char *pattern);

/* An absent field, or an error, gives `min`. */
int32_t field_integer(import_job *job, const field *value, int32_t min, int32_t max);
bool field_boolean(import_job *job, const field *value);

enum {
    FIELD_MAX_BITS = 1024
};

/* Writes `n_bits` characters 0 and 1 and a terminator; after an error, only the terminator. */
void field_bits(import_job *job, const field *value, uint32_t n_bits, char *bits);

/* A BIT STRING of up to 24 bits as a number. */
int32_t field_bits_value(import_job *job, const field *value, uint32_t n_bits);

/* The identity of an item of a ToAddModList, and the item that has one. */
int32_t field_identity(import_job *job, const field *item);
field *field_with_identity(import_job *job, const field *list, int32_t identity);

#endif
