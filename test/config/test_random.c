/* Properties of the checks and the profile over random configurations. */
#include <stdlib.h>
#include <string.h>

#include "config/profile.h"
#include "support/random_config.h"
#include "support/suite.h"

static ltecsi_status check(const random_config *config, ltecsi_error *error)
{
    return ltecsi_ue_config_check(&config->ue, config->cells, config->n_cells, error);
}

static bool lies_within(const void *pointer, size_t length, const uint8_t *block, size_t size)
{
    const uintptr_t offset = (uintptr_t)pointer - (uintptr_t)block;
    return length == 0 || (offset < size && offset + length <= size);
}

static bool bits_lie_within(ltecsi_bits bits, const uint8_t *block, size_t size)
{
    return lies_within(bits.bytes, (bits.n_bits + 7) / 8, block, size);
}

static bool is_self_contained(const process_profile *process, const uint8_t *block, size_t size)
{
    bool inside = lies_within(process->resources, process->n_resources * sizeof(resource_profile),
                              block, size);
    for (uint32_t set = 0; set < LTECSI_MAX_SETS; set++) {
        inside = inside && bits_lie_within(process->set_patterns[set], block, size);
        for (uint32_t cri = 0; cri < process->n_resources; cri++) {
            const codebook_restriction *restriction = &process->resources[cri].restriction[set];
            inside = inside && bits_lie_within(restriction->first, block, size) &&
                     bits_lie_within(restriction->second, block, size);
        }
    }
    return inside;
}

static bool is_in_order(const ue_profile *ue, uint32_t position)
{
    const process_profile *process = &ue->processes[position];
    if (process->position != position) {
        return false;
    }
    return position == 0 || process[-1].serving->serv_cell_index * 8 + process[-1].id <
                                process->serving->serv_cell_index * 8 + process->id;
}

/* The block is exactly as long as profile_size() says, so that a sanitizer sees an overrun. */
static void assert_profile_is_sound(const random_config *config)
{
    const size_t size = profile_size(&config->ue);
    uint8_t *block = malloc(size);
    const ue_profile *ue = profile_build(&config->ue, config->cells, block);
    bool sound = ue->n_serving == config->ue.n_scells + 1;
    for (uint32_t p = 0; p < (uint32_t)ue->n_processes + ue->n_companions; p++) {
        const process_profile *process = &ue->processes[p];
        sound = sound && (p >= ue->n_processes || is_in_order(ue, p)) &&
                is_self_contained(process, block, size) &&
                codebook_exists(&process->resources[0].codebook);
    }
    free(block);
    ck_assert(sound);
}

START_TEST(every_legal_configuration_is_accepted_and_compiles)
{
    uint64_t state = 1 + _i;
    random_config config;
    for (int round = 0; round < 500; round++) {
        random_config_of_family(&config, _i, &state);
        ltecsi_error error;
        const ltecsi_status status = check(&config, &error);
        ck_assert_msg(status == LTECSI_OK, "round %d: %s: %s", round, error.field, error.reason);
        assert_profile_is_sound(&config);
    }
}
END_TEST

/* Changes one number or flag to a value near its range. */
static void damage(random_config *config, uint64_t *state)
{
    ltecsi_serving_cell_config *serving =
        config->n_cells > 1 && random_below(state, 2) ? &config->scells[0] : &config->ue.pcell;
    ltecsi_process_config *process = &serving->processes[random_below(state, 4) == 0];
    ltecsi_cell_config *cell = &config->cells[random_below(state, config->n_cells)];
    uint8_t *const numbers[] = {
        &cell->n_prbs,
        &cell->crs_ports,
        &cell->subframe_assignment,
        &config->ue.category,
        &config->ue.category_dl,
        &config->ue.multi_csi.format,
        &serving->cell,
        &serving->scell_index,
        &serving->transmission_mode,
        &serving->max_layers,
        &serving->n_processes,
        &process->id,
        &process->panel.n1,
        &process->panel.n2,
        &process->panel.o1,
        &process->panel.config,
        &process->periodic.k,
        &process->ri_reference_id,
        &process->triggers,
        &process->triggers_3bit,
        &process->second_set_triggers,
        &process->csi_rs_ports[0],
        &process->csi_rs_ports[1],
        &process->hybrid.csi_rs_ports,
        &process->activation.n_active,
        &serving->short_tti.max_layers,
        &config->ue.ce.csi_repetitions,
    };
    switch (random_below(state, 12)) {
    case 0:
        process->emimo_type = random_below(state, 4);
        break;
    case 1:
        process->pmi_ri_report = !process->pmi_ri_report;
        break;
    case 2:
        process->activation.mode = random_below(state, 4);
        break;
    case 3:
        serving->short_tti.length = random_below(state, 4);
        break;
    default:
        *numbers[random_below(state, COUNT_OF(numbers))] =
            (uint8_t)random_below(state, random_below(state, 8) ? 12 : 256);
    }
}

START_TEST(a_damaged_configuration_is_explained_or_still_compiles)
{
    uint64_t state = 99;
    random_config config;
    int n_refused = 0;
    const int rounds = 6000;
    for (int round = 0; round < rounds; round++) {
        random_config_of_family(&config, round % CSI_FAMILIES, &state);
        damage(&config, &state);
        ltecsi_error error;
        const ltecsi_status status = check(&config, &error);
        ck_assert_int_eq(check(&config, NULL), status);
        if (status == LTECSI_OK) {
            assert_profile_is_sound(&config);
            continue;
        }
        n_refused++;
        ck_assert_msg(status == LTECSI_ERR_CONFIG && error.field[0] != '\0' &&
                          strlen(error.reason) > 10 &&
                          strlen(error.reason) < sizeof error.reason - 1,
                      "round %d: %s: %s", round, error.field, error.reason);
    }
    ck_assert_int_gt(n_refused, rounds / 4);
    ck_assert_int_lt(n_refused, rounds);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_legal_configuration_is_accepted_and_compiles, 0, CSI_FAMILIES);
    tcase_add_test(tests, a_damaged_configuration_is_explained_or_still_compiles);
}
