# The second beam, its limit on the RPI, and the advanced codebook without class A.
# TS 36.213 Tables 7.2-1h, 7.2.2-1H, 7.2.4-17A; TS 36.212 Tables 5.2.3.3.1-3I, -3J, -4A to -4C
cells:
  - {dl-Bandwidth: 25, antennaPortsCount: 2}
profiles:
  advanced:  # type 11 in subframe 0, 2a in 1 and 2b in 6 of each frame
    transmissionMode: 9
    pmi-RI-Report: true
    advancedCodebookEnabled: true
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 3, ri-ConfigIndex: 162}
ues:
  # Group (0,0) is free, (1,0) may have RPI 1, (2,0) RPI 2, and the others RPI 0.
  - rnti: 1
    profile: advanced
    eMIMO-Type: {nonPrecoded: {codebookConfigN1: 4, codebookConfigN2: 2, codebookOverSamplingRateConfig-O1: 4, codebookOverSamplingRateConfig-O2: 4, codebookConfig: 1}}
    codebookSubsetRestriction4: "000000110000000100100011"
  - {rnti: 2, profile: advanced, csi-RS-Ports: 4, maxLayersMIMO: 4}
  - {rnti: 3, profile: advanced, csi-RS-Ports: 8, maxLayersMIMO: 8}
  # On the configured grid of 16 x 16 beams, only bits 0 (0,0) and 128 (8,0) are set, and rank 1.
  - rnti: 4
    profile: advanced
    eMIMO-Type: {nonPrecoded: {codebookConfigN1: 2, codebookConfigN2: 2, codebookOverSamplingRateConfig-O1: 8, codebookOverSamplingRateConfig-O2: 8, codebookConfig: 1}}
    codebookSubsetRestriction1: "000000010000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000100000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000001"
events:
  - {tti: 0, rnti: 1, pucch: 0 10, expect: [{report: "11", ri: 1, rpi: 2}]}
  - {tti: 1, rnti: 1, pucch: 0001 010 111, expect: [{status: reserved}]}
  - {tti: 1, rnti: 1, pucch: 0100 010 001, expect: [{status: restricted}]}
  - {tti: 1, rnti: 1, pucch: 0001 010 000, expect: [{status: restricted}]}
  - {tti: 1, rnti: 1, pucch: 0001 010 001, expect: [{report: 2a, i11: 1, i12: 2, i13: 1}]}
  - {tti: 6, rnti: 1, pucch: 1100 101101, expect: [{report: 2b, cqi: [12], i2: 45}]}
  - {tti: 10, rnti: 1, pucch: 1 01, expect: [{report: "11", ri: 2, rpi: 1}]}
  - {tti: 11, rnti: 1, pucch: 0011 000 011, expect: [{status: restricted}]}
  - {tti: 11, rnti: 1, pucch: 0011 000 000, expect: [{report: 2a, i11: 3, i12: 0, i13: 0}]}
  - {tti: 16, rnti: 1, pucch: 1010 001 0100, expect: [{report: 2b, cqi: [10, 9], i2: 2568}]}
  # A missed first PMI leaves the RPI, which came with the RI.
  - {tti: 21, rnti: 1, missed: true, expect: [{status: missed}]}
  - {tti: 31, rnti: 1, pucch: 0011 000 011, expect: [{status: restricted}]}

  - {tti: 0, rnti: 2, pucch: 01 11, expect: [{report: "11", ri: 2, rpi: 3}]}
  - {tti: 1, rnti: 2, pucch: "101", expect: [{report: 2a, i11: 5}]}
  - {tti: 6, rnti: 2, pucch: 0111 000 1111, expect: [{report: 2b, cqi: [7, 7], i2: 4063}]}
  - {tti: 10, rnti: 2, pucch: 10 01, expect: [{status: reserved}]}
  - {tti: 10, rnti: 2, pucch: 10 00, expect: [{report: "11", ri: 3, rpi: 0}]}
  - {tti: 11, rnti: 2, pucch: "0", expect: [{status: not-due}]}
  - {tti: 16, rnti: 2, pucch: 0111 000 1001, expect: [{report: 2b, ri: 3, cqi: [7, 7], pmi: 9}]}

  - {tti: 0, rnti: 3, pucch: 000 01, expect: [{report: "11", ri: 1, rpi: 1}]}
  - {tti: 1, rnti: 3, pucch: 1101 11, expect: [{status: reserved}]}
  - {tti: 1, rnti: 3, pucch: 1101 10, expect: [{report: 2a, i11: 13, i13: 2}]}
  - {tti: 10, rnti: 3, pucch: 011 00, expect: [{report: "11", ri: 4}]}
  - {tti: 11, rnti: 3, pucch: "10", expect: [{report: 2a, ri: 4, i1: 2}]}
  - {tti: 16, rnti: 3, pucch: 1001 111 101, expect: [{report: 2b, cqi: [9, 10], i2: 5}]}

  - {tti: 0, rnti: 4, pucch: 1 11, expect: [{status: restricted}]}
  - {tti: 0, rnti: 4, pucch: 0 11, expect: [{report: "11", ri: 1, rpi: 3}]}
  - {tti: 1, rnti: 4, pucch: 100 000 01, expect: [{status: restricted}]}
  - {tti: 1, rnti: 4, pucch: 001 000 00, expect: [{status: restricted}]}
  - {tti: 1, rnti: 4, pucch: 100 000 00, expect: [{report: 2a, i11: 4, i12: 0, i13: 0}]}
