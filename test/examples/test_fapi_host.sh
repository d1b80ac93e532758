#!/usr/bin/env bash
# The FAPI-style host's messages, against values from the standard:
#   sizes       TS 36.212 Tables 5.2.3.3.1-2 and 5.2.2.6.1-1, with 9 subbands: 4 + 2 * 9 and 8 + 9
#   blocks      17 RBGs with RBG 0 on top, and that one reserved
#   length      TS 36.213 Table 7.1.7.2.1-1: on 47 PRBs, 35160 bits at I_TBS 26 and 29296 at 25
#   precoding   TS 36.212 Table 5.3.3.1.5-4: 1 is the second matrix, 2 the last PUSCH report
#   codebook    TS 36.213 7.2.4: at rank 2, PMI n is index n + 1
#   resource    TS 36.213 10.1.2.1: n1PUCCH-AN, which is 36, and the first CCE
set -euo pipefail

# Any aligned place among the 10 CCEs of this control region is in the UE's search space.
check_cces() {
    awk '/^DCI/ && $(NF - 3) % $NF == 0 && $(NF - 3) + $NF <= 10 { cce = $(NF - 3); sub(/, CCE .*/, "") }
        /^HARQ request/ && $NF == 36 + cce { sub(/, resource .*/, "") } 1'
}

messages=$("$BUILD/examples/fapi_host" | check_cces)
diff - <(echo "$messages") <<'END'
PUCCH request: index 5, size 1
CQI indication: taken
PUCCH request: index 5, size 8
CQI indication: taken
DL config: CFI 1
DCI: format 5, type 0, distributed 0, gap 0, blocks 0xffff, MCS 28 28, RV 0 0, NDI 1 1, swap 0, process 0, precoding 1
DLSCH 1: 4395 bytes, modulation 6, scheme 3, 2 layers, codebook 2
DLSCH 2: 4395 bytes, modulation 6, scheme 3, 2 layers, codebook 2
HARQ request: size 2
HARQ indication: ok
PUSCH request: RI size 1, sizes by rank 22 17
CQI indication: missed
PUSCH request: RI size 1, sizes by rank 22 17
CQI indication: taken
DL config: CFI 1
DCI: format 5, type 0, distributed 0, gap 0, blocks 0xffff, MCS 27 28, RV 0 2, NDI 0 1, swap 0, process 0, precoding 2
DLSCH 1: 3662 bytes, modulation 6, scheme 3, 2 layers, codebook 2 2 1 1 2 1 2 1 2
DLSCH 2: 4395 bytes, modulation 6, scheme 3, 2 layers, codebook 2 2 1 1 2 1 2 1 2
END
echo "$0: passed"
