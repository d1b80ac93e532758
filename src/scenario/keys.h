/* The option tables of a scenario. Each subject has its own file, named *_keys.c. */
#ifndef SCENARIO_KEYS_H
#define SCENARIO_KEYS_H

#include "scenario/option.h"

extern const option_table scenario_table;     /* the whole file */
extern const option_table policy_table;       /* fills a policy */
extern const option_table slice_table;        /* fills a policy_slice */
extern const option_table cell_table;         /* fills an ltecsi_cell_config */
extern const option_table ue_config_table;    /* fills an ltecsi_ue_config, but not its RNTI */
extern const option_table serving_cell_table; /* fills an ltecsi_serving_cell_config */
extern const option_table process_table;      /* fills an ltecsi_process_config, but not its id */
extern const option_table cell_pdsch_table;   /* fills an ltecsi_cell_pdsch_config */
extern const option_table pdsch_table;        /* fills an ltecsi_pdsch_config */
extern const option_table drx_table;          /* fills an ltecsi_drx_config, but not cqi-Mask */
extern const option_table harq_ack_table;     /* fills an ltecsi_harq_ack_config */
extern const option_table event_table;        /* fills a scenario_event */
extern const option_table record_table;       /* only checks */

extern const option_choice csi_rs_ports[];
extern const option_choice policy_names[];

/* For a key whose value is checked here and used elsewhere. */
#define NOT_STORED .field = {0, 0}

/* A bit string of the RRC, which unlike a payload cannot be empty. */
#define BITS(name, type, member, ...)                                                              \
    {                                                                                              \
        name, OPTION_BITS, FIELD(type, member), .min = 1, __VA_ARGS__                              \
    }

/* The `parse` of a list of numbers from the option's min to its max, as bits of a uint32_t. */
bool parse_number_set(option_reader *reader, const option *self, const node *value, void *field);

#endif
