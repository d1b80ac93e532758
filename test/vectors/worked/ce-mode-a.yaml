# BL/CE UEs: mode 2-0 with its narrowband, CQI table 3's reserved values, and TM6's and TM9's restrictions.
# TS 36.213 7.2, 7.2.1, Tables 7.2.1-6 and 7.2.3-3; TS 36.212 Table 5.2.2.6.3-1
cells:
  - {dl-Bandwidth: 50, antennaPortsCount: 2}
  - {dl-Bandwidth: 6, antennaPortsCount: 4}
profiles:
  ce: {ce-Mode: ce-ModeA, cqi-ReportModeAperiodic: rm20, cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 7}}
ues:
  - {rnti: 1, profile: ce, transmissionMode: 2, mpdcch_narrowbands: [7, 1, 3, 5]}
  - {rnti: 2, profile: ce, transmissionMode: 6, mpdcch_narrowbands: [2, 6], codebookSubsetRestriction: "1011"}
  - {rnti: 3, profile: ce, cell: 1, transmissionMode: 9, pmi-RI-Report: true, codebookSubsetRestriction: "0000000000000000000000000000000000000000000000000000001000000001"}
  - {rnti: 4, profile: ce, transmissionMode: 9}
  - {rnti: 5, profile: ce, transmissionMode: 2, simultaneousAckNackAndCQI: true, pucch-NumRepetitionCE-format1: r4}
events:
  - {tti: 4, rnti: 1, pusch: {cqi: 0110 01 10}, expect: [{report: 2-0, cqi: [6], selected: {subbands: [5], cqi: [8]}}]}
  - {tti: 5, rnti: 1, pusch: {cqi: 1001 11 00}, expect: [{cqi: [9], selected: {subbands: [1], cqi: [10]}}]}
  - {tti: 6, rnti: 1, pusch: {cqi: 1011 00 00}, expect: [{status: reserved}]}
  - {tti: 10, rnti: 1, pucch: "1011", expect: [{status: reserved}]}

  # TM6 has no PMI on the PUSCH.
  - {tti: 4, rnti: 2, pusch: {cqi: 0011 00 1}, expect: [{report: 2-0, cqi: [3], selected: {subbands: [6], cqi: [4]}}]}
  - {tti: 10, rnti: 2, pucch: 0101 10, expect: [{status: restricted}]}
  - {tti: 10, rnti: 2, pucch: 0101 11, expect: [{report: "2", cqi: [5], pmi: 3}]}

  # Without hopping the last three bits are 0. This holds on 6 PRBs too.
  - {tti: 4, rnti: 3, pusch: {cqi: 0111 00 0}, expect: [{cqi: [7], selected: {subbands: [0], cqi: [7]}}]}
  - {tti: 5, rnti: 3, pusch: {cqi: 0111 01 0}, expect: [{status: reserved}]}
  - {tti: 5, rnti: 3, pusch: {cqi: 0111 00 1}, expect: [{status: reserved}]}
  - {tti: 10, rnti: 3, pucch: 0101 1000, expect: [{status: restricted}]}
  - {tti: 10, rnti: 3, pucch: 0101 1001, expect: [{report: "2", ri: 1, cqi: [5], pmi: 9}]}

  - {tti: 10, rnti: 4, pucch: "1010", expect: [{report: "4", cqi: [10]}]}

  # TS 36.213 10.1.1: a repeated HARQ-ACK displaces CSI and the PUSCH, unless that is repeated too.
  - {tti: 10, rnti: 5, uplink: {harq_ack_bits: 1}, pucch: "0110", expect: [{status: not-due}]}
  - {tti: 10, rnti: 5, uplink: {pusch_repeated: true}, pucch: "0110", expect: [{report: "4", cqi: [6]}]}
  - {tti: 14, rnti: 5, uplink: {harq_ack_bits: 1}, pusch: {cqi: 0111 00 0}, expect: [{status: not-due}]}
  - {tti: 14, rnti: 5, uplink: {harq_ack_bits: 1, pusch_repeated: true}, pusch: {cqi: 0111 00 0}, expect: [{report: 2-0, cqi: [7]}]}
