/* The latency benchmark: docs/performance.md. */
#include "latency.h"

#include "require.h"

#include <string.h>

static const char usage[] = "usage: latency DECODING.yaml RESULT.json\n"
                            "       latency plain|heavy|tm10 UES TTIS    (for a profiler)";

static uint32_t read_count(const char *text, unsigned long most)
{
    char *end = NULL;
    const unsigned long count = strtoul(text, &end, 10);
    require(*end == '\0' && count >= 1 && count <= most, usage);
    return (uint32_t)count;
}

static void measure_all(const char *scenario_path, const char *result_path)
{
    json out = {.file = fopen(result_path, "w")};
    require(out.file != NULL, "cannot create the result file");
    json_begin_object(&out, NULL);
    measure_ttis(&out);
    measure_paths(&out);
    measure_cells(&out);
    measure_churn(&out);
    measure_decoding(scenario_path, &out);
    json_end_object(&out);
    require(fclose(out.file) == 0, "cannot write the results");
    printf("\nWrote %s\n", result_path);
}

int main(int argc, char **argv)
{
    require(argc == 3 || argc == 4, usage);
    if (argc == 3) {
        measure_all(argv[1], argv[2]);
        return EXIT_SUCCESS;
    }
    bench_load load = 0;
    while (load < BENCH_LOADS && strcmp(argv[1], bench_load_names[load]) != 0) {
        load++;
    }
    require(load < BENCH_LOADS, usage);
    profile_ttis(load, read_count(argv[2], 60000), read_count(argv[3], UINT32_MAX));
    return EXIT_SUCCESS;
}
