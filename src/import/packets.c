#include "import/packets.h"

#include "import/tree.h"

#include <stdlib.h>
#include <string.h>

typedef struct message {
    struct message *next;
    envelope from;
    field *root;
} message;

typedef struct packet {
    json_reader *json;
    tree_reader tree;
    envelope from;
    message *messages, **last_message;
    bool in_source, in_pdcp;
    message *awaits_mac;
} packet;

static void read_message(packet *self, const char *key)
{
    message *added = tree_allocate(&self->tree, sizeof *added);
    if (!added) {
        return;
    }
    *added = (message){.from = self->from, .root = tree_read(&self->tree, key)};
    *self->last_message = added;
    self->last_message = &added->next;
    /* Inside RLC, the only sign of a decoding that broke off is that PDCP shows no MAC after it. */
    if (self->in_pdcp && strstr(key, "DCCH")) {
        added->from.damaged = true;
        self->awaits_mac = added;
    }
    self->in_pdcp = false;
}

static void note_envelope(packet *self, const char *key, const char *text)
{
    if (strcmp(key, "frame.number") == 0) {
        self->json->frame = (uint32_t)strtoul(text, NULL, 10);
    } else if (strcmp(key, "mac-lte.rnti") == 0) {
        self->from.rnti = (uint16_t)strtoul(text, NULL, 0);
    } else if (strcmp(key, "rlc-lte.ueid") == 0 || strcmp(key, "pdcp-lte.ueid") == 0) {
        self->from.ue_id = (uint16_t)strtoul(text, NULL, 0);
    } else if (strcmp(key, "mac-lte.radio-type") == 0) {
        self->from.radio_type = (uint16_t)strtoul(text, NULL, 0);
    } else if (strcmp(key, "gsmtap.arfcn") == 0) {
        self->from.carrier = strtoul(text, NULL, 0) & 0x3FFF;
    } else if (strcmp(key, "pdcp-lte.seq-num") == 0) {
        self->in_pdcp = true;
        self->awaits_mac = NULL;
    } else if (strcmp(key, "pdcp-lte.mac") == 0) {
        self->in_pdcp = false;
        if (self->awaits_mac) {
            self->awaits_mac->from.damaged = false;
        }
    }
}

/* The order of the keys carries meaning, and tshark puts _source last. */
static void check_order(packet *self, const char *key)
{
    if (self->in_source && (strcmp(key, "_index") == 0 || strcmp(key, "_type") == 0)) {
        job_fail(self->json->job, 0, "the keys are sorted or moved; use tshark's output as it is");
    }
    self->in_source |= strcmp(key, "_source") == 0;
}

static void search(packet *self, const char *key)
{
    json_reader *json = self->json;
    check_order(self, key);
    /* As text, _ws.malformed only marks a complaint after which the decoding went on. */
    self->from.damaged |=
        strcmp(key, "_ws.short") == 0 ||
        (strcmp(key, "_ws.malformed") == 0 && json_is(json, YAML_MAPPING_START_EVENT));
    if (json_is(json, YAML_SEQUENCE_START_EVENT)) {
        while (json_next_item(json)) {
            search(self, key);
        }
    } else if (json_is(json, YAML_SCALAR_EVENT)) {
        note_envelope(self, key, json_scalar(json));
    } else if (tree_is_message(key)) {
        read_message(self, key);
    } else {
        for (char inner[JSON_KEY_BYTES]; json_next_member(json, inner);) {
            search(self, inner);
        }
    }
}

/* Wireshark says that a frame is damaged after its messages, so they wait for its end. */
static void read_packet(json_reader *json, message_handler *handle, void *context)
{
    packet self = {.json = json, .tree = {.json = json}};
    self.last_message = &self.messages;
    json->frame++; /* for output that was filtered with -J and lacks the frame layer */
    search(&self, "");
    const uint32_t until = json->job->options->until;
    for (message *each = self.messages; each && !json->job->failed; each = each->next) {
        each->from.damaged |= self.from.damaged;
        if (until == 0 || json->frame <= until) {
            handle(context, &each->from, each->root);
        }
    }
    arena_free(&self.tree.memory);
    json->last_whole = json->frame;
}

bool packets_read(input *in, message_handler *handle, void *context)
{
    json_reader json;
    if (!json_open(&json, in)) {
        return false;
    }
    const uint32_t until = in->job->options->until;
    bool any = false;
    while ((until == 0 || json.frame < until) && json_advance(&json) &&
           !json_is(&json, YAML_STREAM_END_EVENT)) {
        if (json_is(&json, YAML_MAPPING_START_EVENT)) {
            read_packet(&json, handle, context);
            any = true;
        }
    }
    json_close(&json);
    if (!in->begun) {
        job_fail(in->job, 0, "it is empty; did tshark fail?");
    } else if (!any) {
        job_fail(in->job, 0, "it has no packets; is the capture empty, or the filter too strict?");
    }
    return !in->job->failed;
}
