#include "import/config.h"

field *config_antenna_info(const field *config)
{
    field *info = field_child(config, "antennaInfo|antennaInfo-r10");
    return field_child(info, "transmissionMode~") ? info : field_child(info, "explicitValue~");
}

int32_t config_transmission_mode(import_job *job, const field *config)
{
    const field *mode = field_need(job, config_antenna_info(config), "transmissionMode~");
    return mode ? field_integer(job, mode, 0, 9) + 1 : 0;
}

field *config_reports(const field *config)
{
    return field_child(config, "cqi-ReportConfig|cqi-ReportConfig-r10|cqi-ReportConfigSCell-r10");
}

field *config_periodic(const field *config)
{
    return field_child(config_reports(config), "cqi-ReportPeriodic~|cqi-ReportPeriodicSCell~");
}

field *config_pmi_ri_report(const field *config)
{
    const field *release_9 = field_child(config, "cqi-ReportConfig-v920");
    return field_child(release_9 ? release_9 : config_reports(config), "pmi-RI-Report~");
}

field *config_processes(const field *config)
{
    return field_search(config, "csi-ProcessToAddModList~");
}

field *config_emimo(const field *config, const field *process)
{
    return field_child(process ? process : field_child(config, "csi-RS-Config-v1310"),
                       "eMIMO-Type-r13");
}

field *config_csi_rs(import_job *job, const field *config, field *identity)
{
    if (!identity) {
        return NULL;
    }
    identity->written = true;
    const int32_t wanted = field_integer(job, identity, 1, 24);
    FOR_EACH_CHILD (list, config) {
        field *found = field_is(list, "csi-RS-ConfigNZPToAddModList*")
                           ? field_with_identity(job, list, wanted)
                           : NULL;
        if (found) {
            return found;
        }
    }
    job_fail(job, identity->frame, "%s: no CSI-RS-ConfigNZP has the identity %d", identity->name,
             wanted);
    return NULL;
}
