/* Finds the RRC messages in tshark's JSON, at any depth and so in any framing. */
#ifndef IMPORT_PACKETS_H
#define IMPORT_PACKETS_H

#include "import/field.h"
#include "import/input.h"

/* What the layers below RRC say about a message; 0 where they say nothing. */
typedef struct envelope {
    uint16_t rnti, ue_id;
    uint16_t carrier; /* GSMTAP's 14 bits of the EARFCN */
    uint16_t radio_type;
    bool damaged; /* Wireshark could not decode all of the frame */
} envelope;

/* The message lives only during the call. */
typedef void message_handler(void *context, const envelope *from, field *message);

bool packets_read(input *in, message_handler *handle, void *context);

#endif
