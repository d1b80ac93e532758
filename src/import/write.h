/* The parts of the scenario, from the whole down to a CSI process. */
#ifndef IMPORT_WRITE_H
#define IMPORT_WRITE_H

#include "import/connections.h"
#include "import/output.h"

/* Returns the number of UEs. */
uint32_t write_scenario(output *out, connection_table *table);

enum {
    MAX_CELLS = 32
};

typedef struct cell_list {
    cell_facts cells[MAX_CELLS];
    uint8_t count;
} cell_list;

/* Adds a UE's cells to the list, unless they are there, and gives their places by ServCellIndex. */
void place_cells(const connection_table *table, cell_list *list, connection *ue, uint8_t *cells);
void write_cells(output *out, const cell_list *list);

/* `cells` has the index into the scenario's cells for each ServCellIndex. */
void write_ue(output *out, connection *ue, const uint8_t *cells);

void write_processes(output *out, field *config, int32_t mode);
void write_resources(output *out, field *config, int32_t mode);

/* `format` is the choice of pucch-Format, or NULL. */
void write_harq_ack(output *out, const serving_cell *pcell, const field *format);

void write_drx(output *out, const field *config);

/* A note for each field of `config` that the scenario does not express. */
void write_leftovers(output *out, const field *config);

#endif
