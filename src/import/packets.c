#include "import/packets.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

typedef struct message {
    struct message *next;
    envelope from;
    field holder;
} message;

typedef struct reader {
    import_job *job;
    input *in;
    yaml_parser_t parser;
    yaml_event_t event;
    uint32_t depth;
    uint32_t last_whole; /* the last frame that was read to its end */

    /* Of the packet that is being read. */
    arena memory;
    uint32_t frame, n_fields;
    envelope from;
    message *messages, **last_message;
} reader;

/* Adds children to a field. */
typedef struct builder {
    field *parent, *last;
} builder;

enum {
    KEY_BYTES = 128
};

static const char rrc_prefix[] = "lte-rrc.";

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static bool ends_with(const char *text, const char *end)
{
    return strlen(text) >= strlen(end) && strcmp(text + strlen(text) - strlen(end), end) == 0;
}

static bool refuse(reader *self, size_t line)
{
    return job_fail(self->job, self->frame, "line %zu: invalid JSON", line + 1);
}

static bool is(const reader *self, yaml_event_type_t type)
{
    return self->event.type == type;
}

static bool refuse_end(reader *self)
{
    static const char problem[] = "the JSON ends early; did tshark finish?";
    return self->last_whole == 0 ? job_fail(self->job, 0, "%s", problem)
                                 : job_fail(self->job, 0, "%s --until %u imports what is whole",
                                            problem, self->last_whole);
}

static bool advance(reader *self)
{
    yaml_event_delete(&self->event);
    if (self->job->failed) {
        return false;
    }
    if (!yaml_parser_parse(&self->parser, &self->event)) {
        const bool at_end = self->parser.eof && self->parser.unread <= 1;
        if (self->parser.error == YAML_MEMORY_ERROR) {
            return job_no_memory(self->job);
        }
        return at_end ? refuse_end(self) : refuse(self, self->parser.problem_mark.line);
    }
    self->in->unparsed = 0;
    self->depth += is(self, YAML_MAPPING_START_EVENT) || is(self, YAML_SEQUENCE_START_EVENT);
    self->depth -= is(self, YAML_MAPPING_END_EVENT) || is(self, YAML_SEQUENCE_END_EVENT);
    if (self->depth > IMPORT_MAX_NESTING) {
        return job_fail(self->job, self->frame, "the nesting is deeper than the limit of %d",
                        IMPORT_MAX_NESTING);
    }
    return !(is(self, YAML_ALIAS_EVENT) || is(self, YAML_NO_EVENT)) ||
           refuse(self, self->event.start_mark.line);
}

static const char *scalar(const reader *self)
{
    return (const char *)self->event.data.scalar.value;
}

/* Moves to the next value of an object, and says false at its end or after an error. */
static bool next_member(reader *self, char key[KEY_BYTES])
{
    if (!advance(self) || is(self, YAML_MAPPING_END_EVENT)) {
        return false;
    }
    if (!is(self, YAML_SCALAR_EVENT)) {
        return refuse(self, self->event.start_mark.line);
    }
    const size_t length = strnlen(scalar(self), KEY_BYTES - 1);
    memcpy(key, scalar(self), length);
    key[length] = '\0';
    return advance(self);
}

static bool next_item(reader *self)
{
    return advance(self) && !is(self, YAML_SEQUENCE_END_EVENT);
}

static void skip_value(reader *self)
{
    const uint32_t outside = self->depth - !is(self, YAML_SCALAR_EVENT);
    while (self->depth > outside && advance(self)) {
    }
}

static void *allocate(reader *self, size_t size)
{
    void *memory = arena_allocate(&self->memory, 1, size);
    if (!memory) {
        job_no_memory(self->job);
    }
    return memory;
}

/* "lte-rrc.cQI_ReportPeriodic.setup_element" is "setup", and "lte-rrc.p_a" is "p-a". */
static char *asn1_name(reader *self, const char *key)
{
    const char *start = strrchr(key, '.') + 1;
    size_t length = strlen(start);
    length -= ends_with(start, "_element") ? strlen("_element") : 0;
    length -= ends_with(start, "_tree") ? strlen("_tree") : 0;
    char *name = allocate(self, length + 1);
    for (size_t i = 0; name && i < length; i++) {
        name[i] = (char)(start[i] == '_' ? '-' : start[i]);
    }
    return name;
}

/* The contents of a CHOICE or a list follow it, under its key plus "_tree". */
static field *field_for(reader *self, builder *into, const char *key)
{
    const char *name = asn1_name(self, key);
    if (name && ends_with(key, "_tree") && into->last && strcmp(into->last->name, name) == 0) {
        return into->last;
    }
    if (++self->n_fields > IMPORT_MAX_PACKET_FIELDS) {
        job_fail(self->job, self->frame, "more RRC fields than the limit of %d in one frame",
                 IMPORT_MAX_PACKET_FIELDS);
    }
    field *added = allocate(self, sizeof *added);
    if (!added || !name) {
        return NULL;
    }
    *added = (field){.name = name, .text = "", .frame = self->frame};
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

static void read_member(reader *self, builder *into, const char *key);

static void read_members(reader *self, builder *into)
{
    for (char key[KEY_BYTES]; next_member(self, key);) {
        read_member(self, into, key);
    }
}

static void read_field(reader *self, field *value)
{
    if (is(self, YAML_SCALAR_EVENT)) {
        char *text = allocate(self, strlen(scalar(self)) + 1);
        value->text = text ? memcpy(text, scalar(self), strlen(scalar(self))) : "";
    } else {
        read_members(self, &(builder){value, NULL});
        unwrap_setup(value);
    }
}

static void read_member(reader *self, builder *into, const char *key)
{
    const bool is_field = (starts_with(key, rrc_prefix) && !ends_with(key, "_raw")) ||
                          strcmp(key, "per.bit_string_length") == 0;
    if (is_field && is(self, YAML_SEQUENCE_START_EVENT)) {
        /* --no-duplicate-keys gathers the values of a repeated key. */
        while (next_item(self)) {
            read_member(self, into, key);
        }
    } else if (is_field) {
        field *value = field_for(self, into, key);
        if (value) {
            read_field(self, value);
        }
    } else if (starts_with(key, "Item ") && is(self, YAML_MAPPING_START_EVENT)) {
        into->parent->is_list = true;
        read_members(self, into);
    } else {
        skip_value(self);
    }
}

static void read_message(reader *self, const char *key)
{
    message *added = allocate(self, sizeof *added);
    if (added) {
        added->from = self->from;
        *self->last_message = added;
        self->last_message = &added->next;
        read_member(self, &(builder){&added->holder, NULL}, key);
    }
}

static void note_envelope(reader *self, const char *key, const char *text)
{
    if (strcmp(key, "frame.number") == 0) {
        self->frame = (uint32_t)strtoul(text, NULL, 10);
    } else if (strcmp(key, "mac-lte.rnti") == 0) {
        self->from.rnti = (uint16_t)strtoul(text, NULL, 0);
    } else if (strcmp(key, "rlc-lte.ueid") == 0 || strcmp(key, "pdcp-lte.ueid") == 0) {
        self->from.ue_id = (uint16_t)strtoul(text, NULL, 0);
    } else if (strcmp(key, "mac-lte.radio-type") == 0) {
        self->from.radio_type = (uint16_t)strtoul(text, NULL, 0);
    } else if (strcmp(key, "gsmtap.arfcn") == 0) {
        self->from.carrier = strtoul(text, NULL, 0) & 0x3FFF;
    }
}

static void search(reader *self, const char *key)
{
    /* As text, _ws.malformed only marks a complaint after which the decoding went on. */
    self->from.damaged |= strcmp(key, "_ws.short") == 0 ||
                          (strcmp(key, "_ws.malformed") == 0 && is(self, YAML_MAPPING_START_EVENT));
    if (is(self, YAML_SEQUENCE_START_EVENT)) {
        while (next_item(self)) {
            search(self, key);
        }
    } else if (is(self, YAML_SCALAR_EVENT)) {
        note_envelope(self, key, scalar(self));
    } else if (starts_with(key, rrc_prefix) && ends_with(key, "_Message_element")) {
        read_message(self, key);
    } else {
        for (char inner[KEY_BYTES]; next_member(self, inner);) {
            search(self, inner);
        }
    }
}

/* Wireshark says that a frame is damaged after its messages, so they wait for its end. */
static void read_packet(reader *self, message_handler *handle, void *context)
{
    self->frame++; /* for output that was filtered with -j and lacks the frame layer */
    self->n_fields = 0;
    self->from = (envelope){0};
    self->messages = NULL;
    self->last_message = &self->messages;
    search(self, "");
    const uint32_t until = self->job->options->until;
    for (message *each = self->messages; each && !self->job->failed; each = each->next) {
        each->from.damaged = self->from.damaged;
        if (until == 0 || self->frame <= until) {
            handle(context, &each->from, each->holder.children);
        }
    }
    arena_free(&self->memory);
}

bool packets_read(input *in, message_handler *handle, void *context)
{
    reader self = {.job = in->job, .in = in};
    if (!yaml_parser_initialize(&self.parser)) {
        return job_no_memory(self.job);
    }
    yaml_parser_set_encoding(&self.parser, YAML_UTF8_ENCODING);
    yaml_parser_set_input(&self.parser, input_read, in);
    const uint32_t until = self.job->options->until;
    while (advance(&self) && !is(&self, YAML_STREAM_END_EVENT)) {
        if (is(&self, YAML_MAPPING_START_EVENT)) {
            read_packet(&self, handle, context);
            self.last_whole = self.frame;
        }
        if (until > 0 && self.frame >= until) {
            break;
        }
    }
    if (!in->begun) {
        job_fail(self.job, 0, "it is empty; did tshark fail?");
    } else if (!self.last_message) {
        job_fail(self.job, 0, "it has no packets; is the capture empty, or the filter too strict?");
    }
    yaml_event_delete(&self.event);
    yaml_parser_delete(&self.parser);
    return !self.job->failed;
}
