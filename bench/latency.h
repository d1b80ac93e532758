/* The parts of the latency benchmark. Each prints its table, and adds its keys to `out`. */
#ifndef BENCH_LATENCY_H
#define BENCH_LATENCY_H

#include "latency_host.h"
#include "scenario/json.h"

void measure_ttis(json *out);
void measure_paths(json *out);
void measure_cells(json *out);
void measure_churn(json *out);
void measure_decoding(const char *scenario_path, json *out);

/* Runs a load until it is steady, and then this many TTIs in counted_tti(), for a profiler. */
void profile_ttis(bench_load load, uint32_t n_ues, uint32_t n_ttis);

#endif
