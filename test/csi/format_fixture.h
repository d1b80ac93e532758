/* What the tests of the report layouts share. */
#ifndef TEST_CSI_FORMAT_FIXTURE_H
#define TEST_CSI_FORMAT_FIXTURE_H

#include "csi/format.h"

enum {
    FIXTURE_MAX_BYTES = 32,
    FIXTURE_MAX_TYPES = 6
};

/* A UE with one cell and one process. Periodic reports are switched on with any valid timing. */
typedef struct format_setup {
    uint8_t n_prbs, crs_ports, transmission_mode, max_layers;
    ltecsi_process_config process;
} format_setup;

typedef struct format_fixture {
    ltecsi_cell_config cell;
    void *profile_memory;
    const process_profile *process;
    csi_format *format;
} format_fixture;

/* Fails the test if the configuration is refused. */
void fixture_open(format_fixture *fixture, const format_setup *setup);
void fixture_close(format_fixture *fixture);

/* Packs a string of 0 and 1, in which spaces do not count, into `bytes`. */
ltecsi_bits fixture_bits(const char *text, uint8_t bytes[FIXTURE_MAX_BYTES]);

/* Decodes the RI part and then the CQI/PMI part from one such string. LTECSI_ERR_BAD_LENGTH
 * unless it is as long as the two together. */
ltecsi_status fixture_decode(const csi_format *format, const char *text, ltecsi_report *report);

/* Fails the test unless the report encodes to this string. */
void fixture_assert_encodes(const csi_format *format, const ltecsi_report *report,
                            const char *text);

/* The name of the first thing that `expected->fields` names and the two disagree on, or NULL. */
const char *fixture_difference(const ltecsi_report *actual, const ltecsi_report *expected);

/* The types that a process sends once its CRI is `cri`. Returns how many there are. */
size_t fixture_types(const process_profile *process, uint32_t cri,
                     ltecsi_report_type types[FIXTURE_MAX_TYPES]);

/* Bit t for every ltecsi_report_type t, to show that a random test met them all. */
#define FIXTURE_ALL_TYPES (((2ULL << LTECSI_TYPE_11) - 2) | 0xFFULL << LTECSI_MODE_1_0)

/* Calls `visit` for every kind of CSI of every process of `n_ues` random legal configurations. */
typedef void fixture_visitor(const process_profile *process, const csi_format *format,
                             uint64_t seed);
void fixture_visit_random(uint64_t seed, uint32_t n_ues, fixture_visitor *visit);

#endif
