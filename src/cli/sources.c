#include "cli/sources.h"

static void list_sets(const ltecsi_enb *enb, uint16_t rnti, ltecsi_csi_source source,
                      source_list *list)
{
    ltecsi_process_info info;
    if (ltecsi_csi_get_process_info(enb, rnti, source, &info) != LTECSI_OK) {
        return;
    }
    for (; source.set < info.n_sets; source.set++) {
        list->items[list->count++] = source;
    }
}

void sources_list(const ltecsi_enb *enb, uint16_t rnti, source_list *list)
{
    list->count = 0;
    for (uint32_t cell = 0; cell < LTECSI_MAX_SERVING_CELLS; cell++) {
        for (uint32_t process = 1; process <= LTECSI_MAX_PROCESSES; process++) {
            for (uint32_t kind = 0; kind <= LTECSI_SOURCE_SHORT_TTI; kind++) {
                list_sets(enb, rnti,
                          (ltecsi_csi_source){(uint8_t)cell, (uint8_t)process, 0, (uint8_t)kind},
                          list);
            }
        }
    }
}

const char *sources_kind_name(ltecsi_csi_source source)
{
    if (source.kind == LTECSI_SOURCE_MAIN) {
        return NULL;
    }
    return source.kind == LTECSI_SOURCE_HYBRID ? "hybrid" : "short-tti";
}

uint32_t sources_first_index(const ltecsi_process_info *info, uint32_t cri, uint32_t rank)
{
    return info->codebooks[cri].kind == LTECSI_CODEBOOK_2TX && rank == 2;
}

void sources_write_json(json *out, ltecsi_csi_source source)
{
    json_integer(out, "serving_cell", source.serving_cell);
    json_integer(out, "process", source.process);
    json_integer(out, "set", source.set);
    if (sources_kind_name(source)) {
        json_text(out, "kind", sources_kind_name(source));
    }
}

void sources_print_cells(table *out, ltecsi_csi_source source)
{
    table_cell(out, "%u", source.serving_cell);
    const char *kind = sources_kind_name(source);
    table_cell(out, "%u%s%s", source.process, kind ? " " : "", kind ? kind : "");
    table_cell(out, "%u", source.set);
}
