#include "import/json.h"

#include <string.h>

bool json_open(json_reader *self, input *in)
{
    *self = (json_reader){.job = in->job, .in = in};
    if (!yaml_parser_initialize(&self->parser)) {
        return job_no_memory(self->job);
    }
    yaml_parser_set_encoding(&self->parser, YAML_UTF8_ENCODING);
    yaml_parser_set_input(&self->parser, input_read, in);
    return true;
}

void json_close(json_reader *self)
{
    yaml_event_delete(&self->event);
    yaml_parser_delete(&self->parser);
}

static bool refuse(json_reader *self, size_t line)
{
    return job_fail(self->job, self->frame, "line %zu: invalid JSON", line + 1);
}

bool json_is(const json_reader *self, yaml_event_type_t type)
{
    return self->event.type == type;
}

static bool refuse_end(json_reader *self)
{
    static const char problem[] = "the JSON ends early; did tshark finish?";
    return self->last_whole == 0 ? job_fail(self->job, 0, "%s", problem)
                                 : job_fail(self->job, 0, "%s --until %u imports what is whole",
                                            problem, self->last_whole);
}

bool json_advance(json_reader *self)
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
    self->depth +=
        json_is(self, YAML_MAPPING_START_EVENT) || json_is(self, YAML_SEQUENCE_START_EVENT);
    self->depth -= json_is(self, YAML_MAPPING_END_EVENT) || json_is(self, YAML_SEQUENCE_END_EVENT);
    if (self->depth > IMPORT_MAX_NESTING) {
        return job_fail(self->job, self->frame, "the nesting is deeper than the limit of %d",
                        IMPORT_MAX_NESTING);
    }
    return !(json_is(self, YAML_ALIAS_EVENT) || json_is(self, YAML_NO_EVENT)) ||
           refuse(self, self->event.start_mark.line);
}

const char *json_scalar(const json_reader *self)
{
    return (const char *)self->event.data.scalar.value;
}

bool json_next_member(json_reader *self, char key[JSON_KEY_BYTES])
{
    if (!json_advance(self) || json_is(self, YAML_MAPPING_END_EVENT)) {
        return false;
    }
    if (!json_is(self, YAML_SCALAR_EVENT)) {
        return refuse(self, self->event.start_mark.line);
    }
    const size_t length = strnlen(json_scalar(self), JSON_KEY_BYTES - 1);
    memcpy(key, json_scalar(self), length);
    key[length] = '\0';
    return json_advance(self);
}

bool json_next_item(json_reader *self)
{
    return json_advance(self) && !json_is(self, YAML_SEQUENCE_END_EVENT);
}

void json_skip_value(json_reader *self)
{
    const uint32_t outside = self->depth - !json_is(self, YAML_SCALAR_EVENT);
    while (self->depth > outside && json_advance(self)) {
    }
}
