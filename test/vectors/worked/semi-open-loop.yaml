# Periodic reports with semiOpenLoop: no second PMI, and one RI bit also for an 8-layer UE.
# TS 36.212 Tables 5.2.3.3.1-1A, -2B-1, -3B-1, 5.2.3.3.2-2D, -2E, -3A-2, -3B-3, -3C-1
cells:
  - {dl-Bandwidth: 25, antennaPortsCount: 2}
profiles:
  open: {transmissionMode: 9, ue-Category: 8, pmi-RI-Report: true, semiOpenLoop: true}
ues:
  - {rnti: 1, profile: open, eMIMO-Type: beamformed, csi-RS-Ports: 4, cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 3, ri-ConfigIndex: 1, cqi-FormatIndicatorPeriodic: {subbandCQI: {k: 1}}}}
  - {rnti: 2, profile: open, eMIMO-Type: beamformed, csi-RS-Ports: 8, cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 3, ri-ConfigIndex: 162}}
  - {rnti: 3, profile: open, eMIMO-Type: beamformed, csi-RS-Ports: 4, alternativeCodebookEnabledFor4TX: true, cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 3, ri-ConfigIndex: 162, cqi-FormatIndicatorPeriodic: {widebandCQI: {csi-ReportMode: submode2}}}}
  - rnti: 4
    profile: open
    eMIMO-Type: {nonPrecoded: {codebookConfigN1: 4, codebookConfigN2: 2, codebookOverSamplingRateConfig-O1: 4, codebookOverSamplingRateConfig-O2: 4, codebookConfig: 2}}
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 3, ri-ConfigIndex: 1, cqi-FormatIndicatorPeriodic: {subbandCQI: {k: 1}}}
events:
  - {tti: 0, rnti: 1, pucch: "1", expect: [{report: "3", ri: 2}]}
  - {tti: 1, rnti: 1, pucch: 1001 010, expect: [{report: "2", cqi: [9, 7]}]}
  - {tti: 6, rnti: 1, pucch: 1011 000 10, expect: [{report: "1", subband: {part: 0, index: 2, cqi: [11, 11]}}]}

  - {tti: 0, rnti: 2, pucch: "1011", expect: [{report: "5", ri: 2, i1: 6}]}
  - {tti: 1, rnti: 2, pucch: 1001 111, expect: [{report: 2b, cqi: [9, 10]}]}

  - {tti: 0, rnti: 3, pucch: "0", expect: [{report: "3", ri: 1}]}
  - {tti: 1, rnti: 3, pucch: 0110 11, expect: [{report: 2c, cqi: [6], i1: 12}]}

  - {tti: 0, rnti: 4, pucch: 1 0, expect: [{report: "6", ri: 2, pti: 0}]}
  - {tti: 1, rnti: 4, pucch: 101 10, expect: [{report: 2a, i11: 5, i12: 2}]}
  - {tti: 6, rnti: 4, pucch: 1000 001, expect: [{report: 2b, cqi: [8, 7]}]}
  - {tti: 15, rnti: 4, pucch: 1 1, expect: [{report: "6", ri: 2, pti: 1}]}
  - {tti: 21, rnti: 4, pucch: 1100 001 01, expect: [{report: 1a, subband: {part: 0, index: 1, cqi: [12, 11]}}]}
