/* What follows from a configuration, for the checks and the profile alike. */
#ifndef CONFIG_DERIVE_H
#define CONFIG_DERIVE_H

#include "config/profile.h"

/* A CSI process and all that surrounds it. */
typedef struct process_context {
    const ltecsi_ue_config *ue;
    const ltecsi_serving_cell_config *serving;
    const ltecsi_process_config *process;
    const ltecsi_cell_config *cell;
    const ltecsi_cell_config *primary_cell;
    ltecsi_source_kind kind;
} process_context;

/* Position 0 is the PCell, and position i + 1 is scells[i]. */
const ltecsi_serving_cell_config *derive_serving(const ltecsi_ue_config *ue, uint32_t position);
uint32_t derive_n_processes(const ltecsi_serving_cell_config *serving);
process_context derive_context(const ltecsi_ue_config *ue, const ltecsi_cell_config *cells,
                               const ltecsi_serving_cell_config *serving, uint32_t process);

/* LTECSI_SOURCE_MAIN if the process has no second kind of CSI. */
ltecsi_source_kind derive_companion_kind(const ltecsi_serving_cell_config *serving,
                                         const ltecsi_process_config *process);

/* One kind of a process's CSI, as a process of its own. The result may point to `storage`. */
process_context derive_source(const process_context *whole, ltecsi_source_kind kind,
                              ltecsi_process_config *storage);

/* When the one periodic report of a hybrid source is due; `set` has its other members. */
void derive_hybrid_timing(const process_context *context, uint32_t index, set_profile *set);

uint32_t derive_category(const ltecsi_ue_config *ue);
ltecsi_harq_ack_format derive_harq_ack_format(const ltecsi_ue_config *ue);

/* The layers that the UE can receive on the serving cell in its transmission mode. */
uint32_t derive_max_layers(const ltecsi_ue_config *ue, const ltecsi_serving_cell_config *serving,
                           const ltecsi_cell_config *cell);

/* The UE's layers, for one kind of a process's CSI. */
uint32_t derive_source_layers(const process_context *context);

subframe_sets_kind derive_sets_kind(const ltecsi_process_config *process);

/* The request values that trigger a subframe set, as in set_profile. */
uint8_t derive_triggers(const process_context *context, uint32_t set, bool three_bits);

uint32_t derive_n_resources(const ltecsi_process_config *process);
uint32_t derive_n_cris(const ltecsi_process_config *process);
uint32_t derive_ports(const process_context *context, uint32_t cri);
feedback_kind derive_feedback(const process_context *context);
bool derive_reports_ri(feedback_kind feedback);
ltecsi_codebook derive_codebook(const process_context *context, uint32_t cri);
restriction_style derive_restriction_style(const ltecsi_serving_cell_config *serving);

/* These two need restrictions of the right lengths. Their bit strings still point into the
 * configuration, and the process's links to other profiles are NULL. */
resource_profile derive_resource(const process_context *context, uint32_t cri);
process_profile derive_process(const process_context *context);

#endif
