#include "import/tree.h"

#include <string.h>

/* Adds children to a field. */
typedef struct builder {
    field *parent, *last;
} builder;

static const char rrc_prefix[] = "lte-rrc.";

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static bool ends_with(const char *text, const char *end)
{
    return strlen(text) >= strlen(end) && strcmp(text + strlen(text) - strlen(end), end) == 0;
}

void *tree_allocate(tree_reader *self, size_t size)
{
    void *memory = arena_allocate(&self->memory, 1, size);
    if (!memory) {
        job_no_memory(self->json->job);
    }
    return memory;
}

/* "lte-rrc.cQI_ReportPeriodic.setup_element" is "setup", and "lte-rrc.p_a" is "p-a". */
static char *asn1_name(tree_reader *self, const char *key)
{
    const char *start = strrchr(key, '.') + 1;
    size_t length = strlen(start);
    length -= ends_with(start, "_element") ? strlen("_element") : 0;
    length -= ends_with(start, "_tree") ? strlen("_tree") : 0;
    char *name = tree_allocate(self, length + 1);
    for (size_t i = 0; name && i < length; i++) {
        name[i] = (char)(start[i] == '_' ? '-' : start[i]);
    }
    return name;
}

/* The contents of a CHOICE or a list follow it, under its key plus "_tree". */
static field *field_for(tree_reader *self, builder *into, const char *key)
{
    const char *name = asn1_name(self, key);
    if (name && ends_with(key, "_tree") && into->last && strcmp(into->last->name, name) == 0) {
        return into->last;
    }
    if (++self->n_fields > IMPORT_MAX_PACKET_FIELDS) {
        job_fail(self->json->job, self->json->frame,
                 "more RRC fields than the limit of %d in one frame", IMPORT_MAX_PACKET_FIELDS);
    }
    field *added = tree_allocate(self, sizeof *added);
    if (!added || !name) {
        return NULL;
    }
    *added = (field){.name = name, .text = "", .frame = self->json->frame};
    *(into->last ? &into->last->next : &into->parent->children) = added;
    into->last = added;
    return added;
}

static void unwrap_setup(field *choice)
{
    const field *chosen = choice->children;
    if (!chosen) {
        return;
    }
    if (field_is(chosen, "release|release-r*")) {
        choice->released = true;
        choice->children = NULL;
    } else if (field_is(chosen, "setup|setup-r*")) {
        choice->text = chosen->text;
        choice->is_list = chosen->is_list;
        choice->children = chosen->children;
    }
}

static void read_member(tree_reader *self, builder *into, const char *key);

static void read_members(tree_reader *self, builder *into)
{
    for (char key[JSON_KEY_BYTES]; json_next_member(self->json, key);) {
        read_member(self, into, key);
    }
}

static void read_field(tree_reader *self, field *value)
{
    if (json_is(self->json, YAML_SCALAR_EVENT)) {
        char *text = tree_allocate(self, strlen(json_scalar(self->json)) + 1);
        value->text =
            text ? memcpy(text, json_scalar(self->json), strlen(json_scalar(self->json))) : "";
    } else {
        read_members(self, &(builder){value, NULL});
        unwrap_setup(value);
    }
}

static void read_member(tree_reader *self, builder *into, const char *key)
{
    const bool is_field = (starts_with(key, rrc_prefix) && !ends_with(key, "_raw")) ||
                          strcmp(key, "per.bit_string_length") == 0;
    if (is_field && json_is(self->json, YAML_SEQUENCE_START_EVENT)) {
        /* --no-duplicate-keys gathers the values of a repeated key. */
        while (json_next_item(self->json)) {
            read_member(self, into, key);
        }
    } else if (is_field) {
        field *value = field_for(self, into, key);
        if (value) {
            read_field(self, value);
        }
    } else if (starts_with(key, "Item ") && json_is(self->json, YAML_MAPPING_START_EVENT)) {
        into->parent->is_list = true;
        read_members(self, into);
    } else {
        json_skip_value(self->json);
    }
}

bool tree_is_message(const char *key)
{
    return starts_with(key, rrc_prefix) && ends_with(key, "_Message_element");
}

field *tree_read(tree_reader *self, const char *key)
{
    field holder = {0};
    read_member(self, &(builder){&holder, NULL}, key);
    return holder.children;
}
