/* A configuration that a test changes step by step, asking after each step what becomes of it. */
#ifndef TEST_CONFIG_DRAFT_H
#define TEST_CONFIG_DRAFT_H

#include "config/profile.h"
#include "support/suite.h"

enum {
    DRAFT_CELLS = LTECSI_MAX_SERVING_CELLS
};

typedef struct draft {
    ltecsi_cell_config cells[DRAFT_CELLS];
    ltecsi_ue_config ue;
    ltecsi_serving_cell_config scells[DRAFT_CELLS];
    /* Short names for the PCell's cell, the PCell, its first process and that one's reports. */
    ltecsi_cell_config *cell;
    ltecsi_serving_cell_config *pcell;
    ltecsi_process_config *process;
    ltecsi_periodic_indices *indices;
    ltecsi_error error;
    uint8_t bytes[4096];
    size_t n_bytes;
    max_align_t profile[2048];
} draft;

/* The program's one draft, made anew: a UE in this mode on an FDD cell of 50 PRBs, with no reports.
 * `ports` are those of the CRS; in TM9 and TM10 of one process's CSI-RS, with PMI/RI reporting. */
draft *draft_start(uint32_t transmission_mode, uint32_t ports);

/* The next sCellIndex on the next cell, set up as draft_start() sets up the PCell. */
ltecsi_serving_cell_config *draft_add_scell(draft *d, uint32_t transmission_mode, uint32_t ports);

/* A copy of the serving cell's first process, with the next id. */
ltecsi_process_config *draft_add_process(ltecsi_serving_cell_config *serving);

void draft_use_tdd(ltecsi_cell_config *cell, uint32_t subframe_assignment);
void draft_use_class_a(ltecsi_process_config *process, ltecsi_panel panel);
void draft_use_class_b(ltecsi_process_config *process, uint32_t n_resources, uint32_t ports);

/* `pattern`, such as "01", repeated up to `n_bits`. */
ltecsi_bits draft_bits(draft *d, const char *pattern, uint32_t n_bits);

ltecsi_status draft_check(draft *d);
bool draft_is_refused(draft *d, const char *field, const char *part_of_reason);

/* Fails the test unless the draft is accepted. It lasts until the next call. */
const ue_profile *draft_profile(draft *d);

#define INDEX(value) ((ltecsi_optional){true, (uint16_t)(value)})

#define ASSERT_ACCEPTED(d)                                                                         \
    ck_assert_msg(draft_check(d) == LTECSI_OK, "%s: %s", (d)->error.field, (d)->error.reason)

#define ASSERT_REFUSED(d, field_path, part_of_reason)                                              \
    ck_assert_msg(draft_is_refused(d, field_path, part_of_reason), "got \"%s: %s\"",               \
                  (d)->error.field, (d)->error.reason)

#endif
