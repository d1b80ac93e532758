#include "import/field.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static bool is_release_suffix(const char *text)
{
    return text[0] == '-' && (text[1] == 'r' || text[1] == 'v') && isdigit((unsigned char)text[2]);
}

static bool matches(const char *name, const char *pattern, size_t length)
{
    const char last = pattern[length - 1];
    const size_t stem = length - (last == '*' || last == '~');
    return strncmp(name, pattern, stem) == 0 &&
           (last == '*' || !name[stem] || (last == '~' && is_release_suffix(name + stem)));
}

bool field_is(const field *candidate, const char *pattern)
{
    while (candidate && *pattern) {
        const size_t length = strcspn(pattern, "|");
        if (length > 0 && matches(candidate->name, pattern, length)) {
            return true;
        }
        pattern += length + (pattern[length] == '|');
    }
    return false;
}

field *field_child(const field *parent, const char *pattern)
{
    FOR_EACH_CHILD (child, parent) {
        if (field_is(child, pattern)) {
            return child;
        }
    }
    return NULL;
}

field *field_item(const field *list, uint32_t index)
{
    FOR_EACH_CHILD (item, list) {
        if (index-- == 0) {
            return item;
        }
    }
    return NULL;
}

uint32_t field_count(const field *parent)
{
    uint32_t count = 0;
    FOR_EACH_CHILD (child, parent) {
        count++;
    }
    return count;
}

field *field_search(const field *root, const char *pattern)
{
    FOR_EACH_CHILD (child, root) {
        field *found = field_is(child, pattern) ? child : field_search(child, pattern);
        if (found) {
            return found;
        }
    }
    return NULL;
}

field *field_need(import_job *job, const field *parent, const char *pattern)
{
    field *child = field_child(parent, pattern);
    if (parent && !child) {
        job_fail(job, parent->frame, "%s: lacks %.*s, which is mandatory", parent->name,
                 (int)strcspn(pattern, "~*|"), pattern);
    }
    return child;
}

void field_remove(field *parent, const char *pattern)
{
    if (!parent) {
        return;
    }
    for (field **link = &parent->children; *link;) {
        if (field_is(*link, pattern)) {
            *link = (*link)->next;
        } else {
            link = &(*link)->next;
        }
    }
}

int32_t field_integer(import_job *job, const field *value, int32_t min, int32_t max)
{
    if (!value) {
        return min;
    }
    char *end = NULL;
    const long number = strtol(value->text, &end, 10);
    if (end == value->text || *end || number < min || number > max) {
        job_fail(job, value->frame, "%s: \"%.40s\" is not a number from %d to %d", value->name,
                 value->text, min, max);
        return min;
    }
    return (int32_t)number;
}

bool field_boolean(import_job *job, const field *value)
{
    return field_integer(job, value, 0, 1) == 1;
}

/* Wireshark shows the bits from the left of whole bytes, as in "fc" or "ff:c0". */
void field_bits(import_job *job, const field *value, uint32_t n_bits, char *bits)
{
    bits[0] = '\0';
    if (!value) {
        return;
    }
    const size_t n_bytes = (n_bits + 7) / 8;
    bool valid = strlen(value->text) + 1 == 3 * n_bytes;
    for (size_t i = 0; valid && value->text[i]; i++) {
        valid = i % 3 == 2 ? value->text[i] == ':' : isxdigit((unsigned char)value->text[i]);
    }
    if (!valid) {
        job_fail(job, value->frame, "%s: \"%.40s\" is not %u bits as hexadecimal bytes",
                 value->name, value->text, n_bits);
        return;
    }
    for (size_t i = 0; i < n_bits; i++) {
        const unsigned long byte = strtoul(value->text + i / 8 * 3, NULL, 16);
        bits[i] = byte >> (7 - i % 8) & 1 ? '1' : '0';
    }
    bits[n_bits] = '\0';
}

int32_t field_bits_value(import_job *job, const field *value, uint32_t n_bits)
{
    char bits[32];
    field_bits(job, value, n_bits, bits);
    return (int32_t)strtol(bits, NULL, 2);
}

/* The identity comes first, unless Release 13 has put a larger one behind it. */
int32_t field_identity(import_job *job, const field *item)
{
    const field *larger = field_child(item, "csi-RS-ConfigNZPId-v1310|csi-IM-ConfigId-v1310");
    return field_integer(job, larger ? larger : field_item(item, 0), 0, 31);
}

field *field_with_identity(import_job *job, const field *list, int32_t identity)
{
    FOR_EACH_CHILD (item, list) {
        if (field_identity(job, item) == identity) {
            return item;
        }
    }
    return NULL;
}
