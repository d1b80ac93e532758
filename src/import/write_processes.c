/* The CSI processes of a serving cell: the one of TM1-9, or those of TM10. */
#include "import/config.h"
#include "import/write.h"
#include "import/write_process.h"

static void write_only_process(output *out, const field *config, int32_t mode)
{
    process_fields from = {.config = config, .periodic = config_periodic(config)};
    from.pmi_ri = mode >= 8 ? config_pmi_ri_report(config) : NULL;
    from.csi_rs = mode == 9 ? field_search(config, "csi-RS-r10") : NULL;
    field *alternative = field_search(config, "alternativeCodebookEnabledFor4TX-r12");
    from.alternative_4tx = field_boolean(out->job, alternative) ? alternative : NULL;
    write_codebook(out, &from, mode);
    write_subframe_sets(out, config);
    write_aperiodic_mode(out, config_reports(config));
    write_periodic(out, &from);
}

/* Identity 0 is the periodic configuration of Release 10. */
static void find_periodic(import_job *job, process_fields *from)
{
    field *reference = output_take(field_child(from->process, "cqi-ReportPeriodicProcId~"));
    const int32_t identity = field_integer(job, reference, 0, 3);
    if (identity == 0) {
        from->periodic = reference ? config_periodic(from->config) : NULL;
        return;
    }
    const field *list = field_search(from->config, "cqi-ReportPeriodicProcExtToAddModList~");
    from->periodic = from->periodic_13 = field_with_identity(job, list, identity);
    if (!output_take(field_item(from->periodic, 0))) {
        job_fail(job, reference->frame, "%s: no CQI-ReportPeriodicProcExt has the identity %d",
                 reference->name, identity);
    }
}

static void write_process(output *out, const field *config, const field *process)
{
    const field *both = field_child(process, "cqi-ReportBothProc~");
    process_fields from = {
        .config = config,
        .process = process,
        .csi_rs =
            config_csi_rs(out->job, config, field_need(out->job, process, "csi-RS-ConfigNZPId~")),
        .pmi_ri = field_child(both, "pmi-RI-Report~"),
        .alternative_4tx = field_child(process, "alternativeCodebookEnabledFor4TXProc~"),
    };
    find_periodic(out->job, &from);
    output_open_item(out);
    output_copy_integer(out, process, "csi-ProcessId");
    write_codebook(out, &from, 10);
    output_integer(out, "ri-Ref-CSI-ProcessId", field_child(both, "ri-Ref-CSI-ProcessId~"));
    write_subframe_sets(out, config);
    write_process_aperiodic(out, process);
    write_periodic(out, &from);
    output_close(out);
}

void write_processes(output *out, field *config, int32_t mode)
{
    const field *processes = config_processes(config);
    if (mode < 10) {
        write_only_process(out, config, mode);
    } else if (field_count(processes) > 0) {
        output_open(out, processes->frame, "csi-Processes");
        FOR_EACH_CHILD (process, processes) {
            write_process(out, config, process);
        }
        output_close(out);
    }
}
