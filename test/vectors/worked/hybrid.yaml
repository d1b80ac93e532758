# Hybrid CSI: type 5, the CRI of class B with B, aperiodic reports, priority and restrictions.
# TS 36.213 7.2.1, 7.2.2, Tables 7.2.1-1L, 7.2.2-1J to -1L; TS 36.212 Tables 5.2.2.6.1-1K-5, -2E, 5.2.3.3.1-4D
cells:
  - {dl-Bandwidth: 25, antennaPortsCount: 2}
profiles:
  tm9: {transmissionMode: 9, pmi-RI-Report: true}
ues:
  # CQI at 1 modulo 5, RI at 0 modulo 10, and type 5 at 18 modulo 20. i1,1 has 12 values at rank 1
  # and 24 at rank 3, and i1,2 has 8. Beam (0,1) is barred, and on the second CSI-RS PMI 3.
  - rnti: 1
    profile: tm9
    maxLayersMIMO: 4
    eMIMO-Type: {nonPrecoded: {codebookConfigN1: 3, codebookConfigN2: 2, codebookOverSamplingRateConfig-O1: 4, codebookOverSamplingRateConfig-O2: 4, codebookConfig: 1}}
    codebookSubsetRestriction1: "11111111111111111111111111111111111111111111111111111111111111111111111111111111111111111111111111111101"
    eMIMO-Hybrid: {periodicityOffsetIndex: 163, eMIMO-Type2: {csi-RS-Ports: 2, codebookSubsetRestriction: "110111"}}
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 3, ri-ConfigIndex: 162}
  # No RI: the first PMI at 1 modulo 20, although the mode has subbands.
  - rnti: 2
    profile: tm9
    eMIMO-Type: {nonPrecoded: {codebookConfigN1: 3, codebookConfigN2: 2, codebookOverSamplingRateConfig-O1: 4, codebookOverSamplingRateConfig-O2: 4, codebookConfig: 1}}
    eMIMO-Hybrid: {periodicityOffsetIndex: 322, eMIMO-Type2: {csi-RS-Ports: 2}}
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 3, cqi-FormatIndicatorPeriodic: {subbandCQI: {k: 1}}}
  # The CRI in place of every other RI.
  - rnti: 3
    profile: tm9
    eMIMO-Type: beamformed
    csi-RS-Ports: [4, 4, 4]
    eMIMO-Hybrid: {eMIMO-Type2: {csi-RS-Ports: 2}, firstTypeRequests: [2]}
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 3, ri-ConfigIndex: 162, cri-ConfigIndex: 1}
    cqi-ReportModeAperiodic: rm11
    aperiodicCSI-Trigger: {trigger1: "10000000"}
  # No RI: the CRI at 9 modulo 10.
  - rnti: 4
    profile: tm9
    eMIMO-Type: beamformed
    csi-RS-Ports: [4, 4]
    eMIMO-Hybrid: {eMIMO-Type2: {csi-RS-Ports: 2}}
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 3, cri-ConfigIndex: 163}
  # Process 2's first PMI beats process 1's RI.
  - rnti: 5
    transmissionMode: 10
    maxLayersMIMO: 4
    csi-Processes:
      - {csi-ProcessId: 1, pmi-RI-Report: true, csi-RS-Ports: 2, cqi-ReportModeAperiodic: rm11, trigger10: true, cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 3, ri-ConfigIndex: 162}}
      - csi-ProcessId: 2
        pmi-RI-Report: true
        eMIMO-Type: {nonPrecoded: {codebookConfigN1: 3, codebookConfigN2: 2, codebookOverSamplingRateConfig-O1: 4, codebookOverSamplingRateConfig-O2: 4, codebookConfig: 1}}
        eMIMO-Hybrid: {periodicityOffsetIndex: 324, eMIMO-Type2: {csi-RS-Ports: 4, alternativeCodebookEnabledBeamformed: true}, firstTypeRequests: [2]}
        cqi-ReportModeAperiodic: rm11
        trigger01: true
        trigger10: true
        cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 4}
events:
  - {tti: 10, rnti: 1, pucch: "0", expect: [{report: "3", ri: 1}]}
  - {tti: 11, rnti: 1, pucch: 1001 11, expect: [{status: restricted}]}
  - {tti: 18, rnti: 1, pucch: 10001 101 0, expect: [{status: reserved}]}
  - {tti: 18, rnti: 1, pucch: 00000 001 0, expect: [{status: restricted}]}
  - {tti: 18, rnti: 1, pucch: 10001 101 1, expect: [{report: "5", kind: hybrid, ri: 3, i11: 17, i12: 5}]}
  - {tti: 21, rnti: 1, pucch: 1001 10, expect: [{report: "2", ri: 1, cqi: [9], pmi: 2}]}
  - {tti: 28, rnti: 1, pucch: 01011 000 0, expect: [{status: not-due}]}
  - {tti: 38, rnti: 1, pucch: 01011 000 0, expect: [{report: "5", ri: 1, i11: 11, i12: 0}]}

  - {tti: 21, rnti: 2, pucch: 1011 110, expect: [{report: 2a, kind: hybrid, i11: 11, i12: 6}]}
  - {tti: 31, rnti: 2, pucch: 0111 01, expect: [{report: "2", cqi: [7], pmi: 1}]}

  - {tti: 10, rnti: 3, pucch: "1", expect: [{report: "3", ri: 2}]}
  - {tti: 20, rnti: 3, pucch: "11", expect: [{status: reserved}]}
  - {tti: 20, rnti: 3, pucch: "10", expect: [{report: "10", kind: hybrid, cri: 2}]}
  - {tti: 21, rnti: 3, pucch: 1001 001 0, expect: [{report: "2", ri: 2, cqi: [9, 8]}]}
  - {tti: 23, rnti: 3, pusch: {request: 2, ri: "01"}, expect: [{report: 1-1, kind: hybrid, cri: 1}]}
  - {tti: 24, rnti: 3, pusch: {ri: "0", cqi: 1100 10}, expect: [{report: 1-1, ri: 1, cqi: [12], pmi: 2}]}
  - {tti: 22, rnti: 3, pusch: {request: 2, ri: "00"}, expect: [{status: stale}]}

  - {tti: 9, rnti: 4, pucch: "1", expect: [{report: "10", kind: hybrid, cri: 1}]}
  - {tti: 14, rnti: 4, pucch: "1", expect: [{status: not-due}]}

  - {tti: 10, rnti: 5, pucch: "1", expect: [{process: 1, report: "3", ri: 2}]}
  - {tti: 20, rnti: 5, pucch: 00010 011 0, expect: [{process: 2, report: "5", i11: 2, i12: 3}]}
  - {tti: 23, rnti: 5, pusch: {request: 2, ri: 0 1, cqi: 1000 01 10111 010}, expect: [{process: 1, cqi: [8], pmi: 1}, {process: 2, kind: hybrid, ri: 3, i11: 23, i12: 2}]}
  - {tti: 24, rnti: 5, pusch: {ri: "00", cqi: 1000 101}, expect: [{process: 2, ri: 1, cqi: [8], pmi: 5}]}
