/* Steps through JSON with libyaml, which unlike a JSON library keeps duplicate keys. */
#ifndef IMPORT_JSON_H
#define IMPORT_JSON_H

#include "import/input.h"

#include <yaml.h>

enum {
    JSON_KEY_BYTES = 128
};

typedef struct json_reader {
    import_job *job;
    input *in;
    yaml_parser_t parser;
    yaml_event_t event;
    uint32_t depth;
    uint32_t frame, last_whole; /* the caller's, for errors: being read, and last read to its end */
} json_reader;

/* On failure there is nothing to close. */
bool json_open(json_reader *self, input *in);
void json_close(json_reader *self);

bool json_advance(json_reader *self);
bool json_is(const json_reader *self, yaml_event_type_t type);
const char *json_scalar(const json_reader *self);

/* These move to the next value of an object or array, and say false at its end or on an error. */
bool json_next_member(json_reader *self, char key[JSON_KEY_BYTES]);
bool json_next_item(json_reader *self);

void json_skip_value(json_reader *self);

#endif
