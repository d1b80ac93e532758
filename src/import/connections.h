/* Follows each UE through the RRC messages of a capture. */
#ifndef IMPORT_CONNECTIONS_H
#define IMPORT_CONNECTIONS_H

#include "import/cell.h"
#include "import/packets.h"

enum {
    MAX_C_RNTI = 65523,
    MAX_SCELL_INDEX = 31,
    MAX_DAMAGED_LISTED = 16,
    N_IDENTITIES = 2 * 65536 /* RNTIs, then the UE ids of RLC and PDCP; 0 is a device's own log */
};

typedef struct serving_cell {
    cell_facts cell;
    field config; /* its children are the dedicated configuration in force */
    bool has_uplink;
} serving_cell;

typedef struct connection {
    struct connection *next;
    uint32_t first_frame, last_frame;
    uint32_t identity;
    uint16_t rnti, first_rnti; /* 0 if unknown */
    uint16_t carrier;
    bool from_defaults; /* the capture has the message that the later ones build on */
    bool handed_over, superseded, framed_as_fdd;
    field capability; /* its children are the UE's category fields */
    serving_cell pcell;
    serving_cell *scells[MAX_SCELL_INDEX + 1];
} connection;

typedef struct connection_table {
    import_job *job;
    connection *first, *last;
    uint32_t count, n_messages;
    uint32_t damaged[MAX_DAMAGED_LISTED], n_damaged; /* frames that were skipped */
    connection *by_identity[N_IDENTITIES];
    cell_facts *broadcast[1 << 14]; /* by envelope.carrier */
} connection_table;

/* A message_handler, whose context is a connection_table. */
void connections_handle(void *context, const envelope *from, field *message);

#endif
