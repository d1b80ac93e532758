/* Configurations from a fuzzer's bytes: a random legal one, and then damage to any of its bytes. */
#ifndef TEST_FUZZ_CONFIGS_H
#define TEST_FUZZ_CONFIGS_H

#include "fuzz/input.h"
#include "support/random_config.h"

void configs_take_legal(input *in, random_config *config);

/* Each changes one byte or one bit string. Pointers stay valid, as C demands of a caller. */
void configs_damage_cell(input *in, ltecsi_cell_config *cell);
void configs_damage_ue(input *in, random_config *config);

/* Whether the library takes the cells and the UE. If not, it must have said why. */
bool configs_are_accepted(const random_config *config);

/* A refusal has a reason, and both of its strings end. */
void configs_require_reason(ltecsi_status status, const ltecsi_error *error);

/* The PCell for 0, then the SCells. */
static inline const ltecsi_serving_cell_config *configs_serving(const ltecsi_ue_config *ue,
                                                                uint32_t n)
{
    return n == 0 ? &ue->pcell : &ue->scells[n - 1];
}

#endif
