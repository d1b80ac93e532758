#include "sim/checker_trial.h"

#include <string.h>

static void add_ue(trial *t, rig *host, const scene *setting, int n)
{
    ltecsi_ue_config ue = rig_ue(AIR_RNTI + n, setting->mode ? setting->mode : 2);
    ue.category = setting->category;
    ue.pcell.pdsch = setting->pdsch;
    ue.pcell.processes[0].aperiodic_mode = setting->pusch ? LTECSI_APERIODIC_RM12 : 0;
    if (setting->scell) {
        t->scell = ue.pcell;
        t->scell.scell_index = t->scell.cell = 1;
        ue.scells = &t->scell;
        ue.n_scells = 1;
        ue.pucch.harq_ack_format = LTECSI_HARQ_ACK_FORMAT_3;
    }
    checked_add(host, ue, -1, setting->bytes ? setting->bytes : LTECSI_FULL_BUFFER);
    ltecsi_report report = setting->rank ? rig_precoded(setting->rank, 12, n) : rig_wideband(12);
    if (!setting->pusch) {
        rig_submit(host, ue.rnti, report);
    }
    if (setting->scell) {
        ck_ok(ltecsi_ue_activate_scell(host->enb, ue.rnti, 1, true, 0));
        checker_activate_scell(t->check, ue.rnti, 1, true, 0);
        report.source.serving_cell = 1;
        rig_submit(host, ue.rnti, report);
    }
    t->ue = n == 0 ? ue : t->ue;
}

static void report_on_pusch(const trial *t, rig *host, const char *cqi)
{
    const ltecsi_indication indication = {
        .rnti = AIR_RNTI,
        .tti = 1,
        .uplink = {.pusch = true, .csi_request = 1},
        .ri = air_bits(t->ue.pcell.transmission_mode == 4 ? "0" : ""),
        .cqi = air_bits(cqi),
    };
    ltecsi_reports decoded;
    ck_ok(ltecsi_csi_receive(host->enb, &indication, &decoded));
    checker_report(t->check, AIR_RNTI, 1, &decoded.reports[0]);
}

static void stage(trial *t, const scene *setting)
{
    *t = (trial){.cell = setting->cell, .host_dci = {0xffff, true, 4}};
    t->cell.n_prbs = t->cell.n_prbs ? t->cell.n_prbs : 50;
    t->cell.crs_ports = t->cell.crs_ports ? t->cell.crs_ports : 2;
    rig *host = checked_start(t->cell, setting->options, setting->answer);
    t->check = checked_checker();
    host->n_cells = 1 + setting->scell;
    host->subframe.dcis = &t->host_dci;
    host->subframe.n_dcis = setting->with_host_dci;
    for (int n = 0; n < (setting->n_ues ? setting->n_ues : 1); n++) {
        add_ue(t, host, setting, n);
    }
    if (setting->pusch) {
        report_on_pusch(t, host, setting->pusch);
    }
    checked_run(host, setting->after);
    rig_step(host);
    t->subframe = host->subframe;
    if (setting->scell) {
        const ltecsi_subframe on_pcell = {.tti = t->subframe.tti};
        ck_assert_uint_eq(checker_schedule(t->check, &on_pcell, &host->schedules[0]), 0);
    }
    t->schedule = host->schedules[t->subframe.cell];
    ck_assert_uint_gt(t->schedule.n_grants, 0);
    t->grant = &t->schedule.grants[0];
    t->sent = &t->grant->transmission;
    t->dci = &t->grant->dci;
}

trial *trial_begin(const scene *setting)
{
    static trial t;
    stage(&t, setting);
    ck_assert_msg(checker_schedule(t.check, &t.subframe, &t.schedule) == 0, "%s",
                  checker_get_findings(t.check)->first);
    stage(&t, setting);
    return &t;
}

void trial_repack(trial *t)
{
    const bool tdd = t->cell.duplex == LTECSI_TDD;
    const ltecsi_dci_context context = {
        .n_prbs = t->cell.n_prbs,
        .crs_ports = t->cell.crs_ports,
        .transmission_mode = t->ue.pcell.transmission_mode,
        .tdd = tdd,
        .tdd_pcell = tdd,
        .subframe_assignment = t->cell.subframe_assignment,
        .csi_request_bits = 1 + t->ue.n_scells,
        .carrier_indicator = t->ue.pcell.pdsch.carrier_indicator,
    };
    for (ltecsi_grant *grant = t->grant; grant < t->grant + t->schedule.n_grants; grant++) {
        ck_ok(ltecsi_dci_pack(&context, &grant->dci, grant->dci_bytes, &grant->dci_bits));
    }
}

void trial_move(trial *t, ltecsi_tti tti)
{
    t->subframe.tti = t->sent->tti = tti;
}

void trial_replace_ue(trial *t)
{
    ck_assert(checker_add_ue(t->check, &t->ue));
}

void trial_expect(trial *t, checker_cause cause, const char *phrase, int line)
{
    const uint32_t illegal = checker_schedule(t->check, &t->subframe, &t->schedule);
    const checker_findings *findings = checker_get_findings(t->check);
    ck_assert_msg(illegal > 0 && findings->by_cause[cause] > 0 &&
                      strstr(findings->first_by_cause[cause], phrase),
                  "line %d: no \"%s\" in \"%s\"; the first finding is \"%s\"", line, phrase,
                  findings->first_by_cause[cause], findings->first);
}
