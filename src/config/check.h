/*
 * The parts of the configuration checks. Each returns true, or fills in `error` with a field
 * relative to what it was given and returns false; its caller then adds the path above that.
 * Each may rely on those that are declared before it.
 */
#ifndef CONFIG_CHECK_H
#define CONFIG_CHECK_H

#include "config/derive.h"
#include "config/error.h"

/* Whether a small number is in a set that is written as `VALUE(2) | VALUE(4)`. */
#define VALUE(number) (1U << (number))

static inline bool is_one_of(uint32_t number, uint32_t values)
{
    return number < 32 && (values & VALUE(number)) != 0;
}

/* An absent string passes. `source` is the clause that gives the length. */
bool check_bit_string(ltecsi_bits bits, uint32_t length, const char *key, const char *source,
                      ltecsi_error *error);

bool check_cell(const ltecsi_cell_config *cell, ltecsi_error *error);

bool check_gaps(ltecsi_measurement_gaps gaps, ltecsi_error *error);
bool check_drx(const ltecsi_ue_config *ue, ltecsi_error *error);

/* The part of check_drx() that planning needs too. `keys` names the three values in an error. */
bool check_drx_cycle(uint32_t cycle, uint32_t start_offset, uint32_t on_duration,
                     const char *const keys[3], ltecsi_error *error);

/* What a BL/CE UE must do without. `cell` is its PCell's. */
bool check_coverage(const ltecsi_ue_config *ue, const ltecsi_cell_config *cell,
                    ltecsi_error *error);

bool check_antennas(const process_context *context, ltecsi_error *error);
bool check_subframe_sets(const process_context *context, ltecsi_error *error);
bool check_restrictions(const process_context *context, ltecsi_error *error);
bool check_periodic(const process_context *context, ltecsi_error *error);
bool check_aperiodic(const process_context *context, ltecsi_error *error);

/* Each takes a whole process. The first comes before check_antennas(); the second stands for
 * check_restrictions(), check_periodic() and check_aperiodic() on each of its kinds of CSI. */
bool check_hybrid(const process_context *whole, ltecsi_error *error);
bool check_sources(const process_context *whole, ltecsi_error *error);

/* After check_antennas(). */
bool check_activation(const process_context *context, ltecsi_error *error);

/* For a UE whose serving cells have each passed. */
bool check_resource_request_counts(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                                   ltecsi_error *error);

bool check_short_tti(const ltecsi_serving_cell_config *serving, const ltecsi_cell_config *cell,
                     ltecsi_error *error);

/* For a serving cell whose processes have each passed the checks above. */
bool check_ri_reference(const process_context *context, ltecsi_error *error);

/* For a serving cell that has passed everything else. */
bool check_csi_rs(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                  const ltecsi_serving_cell_config *serving, ltecsi_error *error);

bool check_serving_cell(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                        const ltecsi_serving_cell_config *serving, ltecsi_error *error);

/* For a UE whose serving cells have each passed. */
bool check_triggers(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                    ltecsi_error *error);

/* Add the path to a serving cell (by derive_serving()'s position) or to a process, where the
 * scenario format has one. Both return false. */
bool check_failed_in_serving(uint32_t position, ltecsi_error *error);
bool check_failed_in_process(const process_context *context, ltecsi_error *error);

#endif
