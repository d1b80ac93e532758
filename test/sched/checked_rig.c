#include "sched/checked_rig.h"

static checker *check;
static rig_answer *ue_answer;

static bool answer_both(const ltecsi_grant *grant, ltecsi_harq_result results[2])
{
    const ltecsi_transmission *sent = &grant->transmission;
    const bool answered = !ue_answer || ue_answer(grant, results);
    if (answered) {
        checker_feedback(check, sent->rnti, sent->cell, sent->tti, results);
    }
    return answered;
}

rig *checked_start(ltecsi_cell_config cell, ltecsi_sched_options options, rig_answer *answer)
{
    const ltecsi_cell_config cells[RIG_CELLS] = {cell, cell};
    checker_destroy(check);
    check = checker_create(cells, RIG_CELLS);
    ck_assert_ptr_nonnull(check);
    checker_configure(check, &options);
    rig *host = rig_start(cell, options);
    host->answer = answer_both;
    ue_answer = answer;
    return host;
}

checker *checked_checker(void)
{
    return check;
}

void checked_add(rig *host, ltecsi_ue_config ue, int cqi, uint32_t bytes)
{
    rig_add(host, ue, cqi, bytes);
    ck_assert(checker_add_ue(check, &ue));
}

const ltecsi_schedule *checked_step(rig *host)
{
    rig_step(host);
    ltecsi_subframe subframe = host->subframe;
    for (subframe.cell = 0; subframe.cell < host->n_cells; subframe.cell++) {
        if (checker_schedule(check, &subframe, &host->schedules[subframe.cell]) > 0) {
            ck_abort_msg("%s", checker_get_findings(check)->first);
        }
    }
    return &host->schedules[0];
}

void checked_run(rig *host, int ttis)
{
    while (ttis-- > 0) {
        checked_step(host);
    }
}

const ltecsi_grant *checked_only_grant(rig *host)
{
    ck_assert_uint_eq(checked_step(host)->n_grants, 1);
    return &host->schedules[0].grants[0];
}
