/* Which class A panels exist. */
#include "spec/bits.h"
#include "spec/codebook.h"

#define VALUE(v) (1U << (v))

/* With N2 = 1 there is no second dimension: O2 may be left out, and has no effect. */
#define UNUSED_O2 (VALUE(0) | VALUE(1) | VALUE(4) | VALUE(8))
#define ALL_CONFIGS (VALUE(1) | VALUE(2) | VALUE(3) | VALUE(4))
#define LINEAR_CONFIGS (VALUE(1) | VALUE(4))

enum {
    N_FIELDS = PANEL_CONFIG
};

/* TS 36.213 Table 7.2.4-9: the values that N1, N2, O1, O2 and codebookConfig take together. */
static const uint32_t panels[][N_FIELDS] = {
    {VALUE(2), VALUE(2), VALUE(4), VALUE(4), ALL_CONFIGS},
    {VALUE(2), VALUE(2), VALUE(8), VALUE(8), ALL_CONFIGS},
    {VALUE(2), VALUE(3), VALUE(8), VALUE(4) | VALUE(8), ALL_CONFIGS},
    {VALUE(3), VALUE(2), VALUE(4) | VALUE(8), VALUE(4), ALL_CONFIGS},
    {VALUE(2), VALUE(4), VALUE(8), VALUE(4) | VALUE(8), ALL_CONFIGS},
    {VALUE(4), VALUE(2), VALUE(4) | VALUE(8), VALUE(4), ALL_CONFIGS},
    {VALUE(8), VALUE(1), VALUE(4) | VALUE(8), UNUSED_O2, LINEAR_CONFIGS},
    /* 20 to 32 ports */
    {VALUE(2), VALUE(5) | VALUE(6) | VALUE(7) | VALUE(8), VALUE(8), VALUE(4), ALL_CONFIGS},
    {VALUE(3) | VALUE(4), VALUE(4), VALUE(8), VALUE(4), ALL_CONFIGS},
    {VALUE(4), VALUE(3), VALUE(4), VALUE(4), ALL_CONFIGS},
    {VALUE(5) | VALUE(6) | VALUE(7) | VALUE(8), VALUE(2), VALUE(4), VALUE(4), ALL_CONFIGS},
    {VALUE(10) | VALUE(12) | VALUE(14) | VALUE(16), VALUE(1), VALUE(4), UNUSED_O2, LINEAR_CONFIGS},
};

static bool holds(uint32_t values, uint32_t value)
{
    return value < 32 && (values & VALUE(value)) != 0;
}

panel_fault codebook_panel_fault(const ltecsi_panel *panel)
{
    const uint8_t values[N_FIELDS] = {panel->n1, panel->n2, panel->o1, panel->o2, panel->config};
    uint32_t allowed[N_FIELDS] = {0};
    uint32_t most_matched = 0;
    for (size_t row = 0; row < COUNT_OF(panels); row++) {
        uint32_t field = 0;
        while (field < N_FIELDS && holds(panels[row][field], values[field])) {
            field++;
        }
        if (field == N_FIELDS) {
            return (panel_fault){.field = PANEL_VALID};
        }
        allowed[field] |= panels[row][field];
        most_matched = max_u32(most_matched, field);
    }
    return (panel_fault){(panel_field)(PANEL_N1 + most_matched), values[most_matched],
                         allowed[most_matched]};
}
