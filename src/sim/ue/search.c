#include "sim/ue/search.h"

#include "sim/radio/semi_open_loop.h"

static const precoder_groups *groups_of(const search *s)
{
    return &s->resource->precoders.ranks[s->rank - 1];
}

uint32_t search_usable_i2(const search *s, uint32_t group)
{
    if (s->resource->scheme != MIMO_PRECODED) {
        return 1;
    }
    const ltecsi_report_shape *shape = s->shape;
    const uint32_t allowed = groups_of(s)->allowed[group];
    if (shape->i1_values != UINT32_MAX) {
        const uint32_t i1 = precoders_pmi(groups_of(s), group, 0).i1;
        if (i1 >= 32 || !(shape->i1_values >> i1 & 1U)) {
            return 0;
        }
    }
    /* A first PMI must leave something to say to each report that is conditioned on it. */
    if ((allowed & shape->i2_values) == 0 || (allowed & shape->selected_pmi_values) == 0) {
        return 0;
    }
    const bool only_selected =
        (shape->fields & (LTECSI_FIELD_SELECTED | LTECSI_FIELD_CQI)) == LTECSI_FIELD_SELECTED;
    return allowed & (only_selected ? shape->selected_pmi_values : shape->i2_values);
}

void search_receive(const search *s, const rating *rated, uint32_t slot, prb_range prbs,
                    mimo_sinrs *sinrs)
{
    const ltecsi_codebook *codebook = &s->resource->precoders.codebook;
    ltecsi_pmi pmi = rated->first;
    pmi.i2 = rated->i2_of_slot[slot];
    if (codebook->semi_open_loop) {
        const semi_open_loop_signal cycled = {codebook, s->rank, pmi, s->rank, s->snr};
        semi_open_loop_receive(s->matrix, &cycled, prbs.first, prbs.count, sinrs);
        return;
    }
    mimo_signal signal = {.scheme = s->resource->scheme,
                          .ports = codebook->ports,
                          .rank = (uint8_t)s->rank,
                          .snr = s->snr};
    ltecsi_precoder precoder;
    if (signal.scheme == MIMO_PRECODED) {
        /* It cannot fail: the indices come from the codebook's own counts. */
        (void)ltecsi_codebook_precoder(codebook, s->rank, pmi, &precoder);
        signal.precoder = &precoder;
    } else if (s->rank == 1) {
        signal.scheme = MIMO_DIVERSITY;
    }
    mimo_receive(s->matrix, &signal, prbs.first, prbs.count, sinrs);
}

static float bits_on(const rating *rated, uint32_t slot, uint32_t subbands)
{
    float bits = 0.0F;
    while (subbands != 0) {
        bits += rated->bits[slot][take_lowest(&subbands)];
    }
    return bits;
}

uint32_t search_best_slot(const rating *rated, uint32_t subbands)
{
    uint32_t best = 0;
    float most = -1.0F;
    for (uint32_t values = rated->slots; values != 0;) {
        const uint32_t slot = take_lowest(&values);
        const float bits = bits_on(rated, slot, subbands);
        if (bits > most) {
            most = bits;
            best = slot;
        }
    }
    return best;
}

static float best_bits_on(const rating *rated, uint32_t subbands)
{
    return bits_on(rated, search_best_slot(rated, subbands), subbands);
}

static float total_of(const search *s, const rating *rated)
{
    if (!(s->shape->fields & LTECSI_FIELD_SUBBAND_PMI)) {
        return best_bits_on(rated, s->subbands);
    }
    float total = 0.0F;
    for (uint32_t subbands = s->subbands; subbands != 0;) {
        total += best_bits_on(rated, 1U << take_lowest(&subbands));
    }
    return total;
}

static prb_range span_of(subband_grid grid, uint32_t subbands)
{
    const prb_range lowest = grid_prbs(grid, (uint32_t)__builtin_ctz(subbands));
    const prb_range highest = grid_prbs(grid, 31 - (uint32_t)__builtin_clz(subbands));
    return (prb_range){lowest.first, highest.first + highest.count - lowest.first};
}

static void rate_slots(const search *s, rating *result)
{
    const mimo_layers layers = {0, (uint8_t)s->rank};
    const prb_range span = span_of(s->grid, s->subbands);
    for (uint32_t slots = result->slots; slots != 0;) {
        const uint32_t slot = take_lowest(&slots);
        mimo_sinrs sinrs;
        search_receive(s, result, slot, span, &sinrs);
        for (uint32_t subbands = s->subbands; subbands != 0;) {
            const uint32_t subband = take_lowest(&subbands);
            const prb_range prbs = grid_prbs(s->grid, subband);
            result->bits[slot][subband] =
                (float)s->rank * mimo_information(&sinrs, layers, s->qm, prbs.first, prbs.count);
        }
    }
    result->total = total_of(s, result);
}

void search_rate(const search *s, uint32_t group, uint32_t i2_values, rating *result)
{
    const bool precoded = s->resource->scheme == MIMO_PRECODED;
    result->first = precoded ? precoders_pmi(groups_of(s), group, 0) : (ltecsi_pmi){0};
    result->slots = i2_values;
    for (uint32_t slot = 0; slot < PRECODERS_MAX_I2; slot++) {
        result->i2_of_slot[slot] = (uint16_t)slot;
    }
    rate_slots(s, result);
}

bool search_two_beams(const search *s, const two_beams_given *given, rating *best)
{
    const two_beams_question question = {s->matrix, s->snr, s->rank, s->shape, s->grid, given};
    const uint32_t count =
        two_beams_propose(s->resource->two_beams, &question, &best->first, best->i2_of_slot);
    best->slots = (1U << count) - 1;
    if (count > 0) {
        rate_slots(s, best);
    }
    return count > 0;
}

/* The groups that deliver the most power, strongest first. */
typedef struct shortlist {
    uint32_t count;
    struct listed_group {
        uint32_t group;
        float power;
    } entries[SEARCH_SHORTLIST + 1];
} shortlist;

static void offer(shortlist *list, uint32_t group, float power)
{
    uint32_t place = list->count;
    for (; place > 0 && list->entries[place - 1].power < power; place--) {
        list->entries[place] = list->entries[place - 1];
    }
    list->entries[place] = (struct listed_group){group, power};
    list->count += list->count < SEARCH_SHORTLIST;
}

bool search_best_group(const search *s, rating *best)
{
    const beams *book = s->resource->beams;
    const uint32_t n_groups = s->resource->scheme == MIMO_PRECODED ? groups_of(s)->n_groups : 1;
    shortlist list = {0};
    for (uint32_t group = 0; group < n_groups; group++) {
        const uint32_t i2_values = search_usable_i2(s, group);
        if (i2_values != 0) {
            offer(&list, group, book ? beams_group_power(book, s->rank, group, i2_values) : 0.0F);
        }
    }
    for (uint32_t place = 0; place < list.count; place++) {
        const uint32_t group = list.entries[place].group;
        rating other;
        search_rate(s, group, search_usable_i2(s, group), place == 0 ? best : &other);
        if (place > 0 && other.total > best->total) {
            *best = other;
        }
    }
    return list.count > 0;
}

/* The last subband may be narrower, so they are compared per PRB. */
static float select_for(const search *s, const float *bits, uint32_t *selected)
{
    float sum = 0.0F;
    *selected = 0;
    for (uint32_t n = 0; n < s->shape->n_selected; n++) {
        uint32_t best = 0;
        float most = -1.0F;
        for (uint32_t left = s->shape->selectable & ~*selected; left != 0;) {
            const uint32_t subband = take_lowest(&left);
            const float per_prb = bits[subband] / (float)grid_prbs(s->grid, subband).count;
            if (per_prb > most) {
                most = per_prb;
                best = subband;
            }
        }
        *selected |= 1U << best;
        sum += most;
    }
    return sum;
}

uint32_t search_select_subbands(const search *s, const rating *rated, uint32_t *slot)
{
    uint32_t best = 0;
    float most = -1.0F;
    for (uint32_t values = rated->slots; values != 0;) {
        const uint32_t candidate = take_lowest(&values);
        uint32_t selected;
        const float bits = select_for(s, rated->bits[candidate], &selected);
        if (bits > most) {
            most = bits;
            best = selected;
            *slot = candidate;
        }
    }
    return best;
}
