/* What the parts of the generator behind random_config.h share. */
#ifndef TEST_SUPPORT_RANDOM_GENERATOR_H
#define TEST_SUPPORT_RANDOM_GENERATOR_H

#include "support/random_config.h"
#include "support/suite.h"

typedef struct generator {
    random_config *config;
    uint64_t *state;
    /* Of the serving cell that is being made. */
    config_family family;
    ltecsi_cell_config *cell;
    ltecsi_serving_cell_config *serving;
    ltecsi_subframe_sets sets;
    bool semi_open_loop;
    uint32_t n_triggered[8]; /* by value of the 2-bit request */
} generator;

static inline uint8_t below(generator *g, uint32_t bound)
{
    return (uint8_t)random_below(g->state, bound);
}

static inline bool one_in(generator *g, uint32_t count)
{
    return below(g, count) == 0;
}

#define PICK(g, ...)                                                                               \
    ((const uint8_t[]){__VA_ARGS__}[below(g, sizeof((const uint8_t[]){__VA_ARGS__}))])

static inline uint8_t *new_bits(generator *g, uint32_t n_bits, ltecsi_bits *bits)
{
    uint8_t *bytes = g->config->bytes + g->config->n_bytes;
    g->config->n_bytes += (n_bits + 7) / 8;
    *bits = (ltecsi_bits){bytes, n_bits};
    return bytes;
}

static inline void set_bit(uint8_t *bytes, uint32_t position)
{
    bytes[position / 8] |= 0x80 >> position % 8;
}

/* Request values out of `allowed`, for one more process; 2-bit ones trigger five at most. */
uint8_t random_request_values(generator *g, uint32_t allowed, bool three_bits);

/* Gives the serving cell its CSI process, or in TM10 several. */
void random_add_processes(generator *g);

/* For a process that is otherwise whole. */
void random_add_class_a(generator *g, ltecsi_process_config *process);
void random_add_restrictions(generator *g, ltecsi_process_config *process, bool second_set);

/* Makes some class B processes of the serving cell hybrid, or has their resources activated. */
void random_add_beam_features(generator *g);
void random_add_short_tti(generator *g);

/* For the whole UE: if its CSI request names resources, that replaces its triggers. */
void random_add_resource_requests(generator *g);

/* Gives a BL/CE UE its keys and its CSI process. */
void random_add_coverage(generator *g);

#endif
