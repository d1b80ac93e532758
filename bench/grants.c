/* Prints a checksum of every grant of several loads, once for each instruction set of this CPU. */
#include "latency_host.h"
#include "require.h"

#include <inttypes.h>
#include <string.h>

enum {
    TTIS = 1500
};

/* Few and many contenders, flat and selective channels, and a policy that ignores them. */
static const bench_setup setups[] = {
    {.load = LOAD_PLAIN, .n_ues = 21},
    {.load = LOAD_HEAVY, .n_ues = 9},
    {.load = LOAD_HEAVY, .n_ues = 300},
    {.load = LOAD_HEAVY, .n_ues = 150, .policy = LTECSI_POLICY_ROUND_ROBIN},
    {.load = LOAD_TM10, .n_ues = 40, .policy = LTECSI_POLICY_QOS},
};

static uint64_t mix(uint64_t sum, uint32_t value)
{
    return (sum ^ value) * 0x100000001B3;
}

/* The DCI holds the allocation, MCS and precoder. Floats count to the last bit. */
static uint64_t mix_grant(uint64_t sum, const ltecsi_grant *grant)
{
    sum = mix(mix(sum, grant->transmission.rnti), grant->pdcch.first_cce);
    for (size_t index = 0; index < LTECSI_MAX_DCI_BYTES; index++) {
        sum = mix(sum, grant->dci_bytes[index]);
    }
    for (size_t index = 0; index < LTECSI_MAX_CODEWORDS; index++) {
        const ltecsi_block *block = &grant->transmission.blocks[index];
        uint32_t gain = 0;
        memcpy(&gain, &block->gain_db, sizeof gain);
        sum = mix(mix(sum, block->tbs_bits), block->tbs_bits != 0 ? gain : 0);
    }
    return sum;
}

static uint64_t mix_load(uint64_t sum, const bench_setup *setup)
{
    bench_host *host = bench_host_open(setup);
    require(host && ltecsi_enb_get_simd(bench_host_enb(host)) == setup->simd,
            "cannot set the load up");
    for (int tti = 0; tti < TTIS; tti++) {
        const int n_grants = bench_host_run_tti(host);
        require(n_grants > 0, "a TTI was refused, or had no grant");
        for (int index = 0; index < n_grants; index++) {
            const ltecsi_grant *grant = &bench_host_schedule(host)->grants[index];
            ltecsi_link_state link;
            require_ok(ltecsi_link_get_state(bench_host_enb(host), grant->transmission.rnti, 0,
                                             grant->transmission.tti, &link),
                       "ltecsi_link_get_state");
            uint32_t sinr = 0;
            memcpy(&sinr, &link.sinr_db[0], sizeof sinr);
            sum = mix(mix_grant(sum, grant), sinr);
        }
    }
    bench_host_destroy(host);
    return sum;
}

int main(void)
{
    for (ltecsi_simd simd = LTECSI_SIMD_PORTABLE; simd <= LTECSI_SIMD_NEON; simd++) {
        if (!ltecsi_simd_available(simd)) {
            continue;
        }
        uint64_t sum = 0;
        for (size_t index = 0; index < sizeof setups / sizeof setups[0]; index++) {
            bench_setup setup = setups[index];
            setup.simd = simd;
            sum = mix_load(sum, &setup);
        }
        printf("%s %016" PRIx64 "\n", ltecsi_simd_name(simd), sum);
    }
    return EXIT_SUCCESS;
}
