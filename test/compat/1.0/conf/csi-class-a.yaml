# FD-MIMO class A: one CSI-RS of 16 ports, and a grid of beams in two dimensions (TS 36.213 7.2.4).
#   ltecsi replay conf/csi-class-a.yaml
cells:
  - {dl-Bandwidth: 50, antennaPortsCount: 2}
ues:
  - rnti: 70
    transmissionMode: 9
    pmi-RI-Report: true
    eMIMO-Type:
      nonPrecoded:  # 4 x 2 cross-polarised elements, and 16 x 8 beams
        codebookConfigN1: 4
        codebookConfigN2: 2
        codebookOverSamplingRateConfig-O1: 4
        codebookOverSamplingRateConfig-O2: 4
        codebookConfig: 1
    cqi-ReportModeAperiodic: rm31
    cqi-ReportPeriodic:
      cqi-pmi-ConfigIndex: 3
      ri-ConfigIndex: 162
      periodicityFactorWB: 2  # every other report is the first PMI
events:
  - {tti: 0, rnti: 70, pucch: "0", expect: [{report: "3", ri: 1}]}
  # The beam, and then the CQI with the co-phasing of the two polarisations.
  - {tti: 1, rnti: 70, pucch: 1001 011, expect: [{report: 2a, i11: 9, i12: 3}]}
  - {tti: 6, rnti: 70, pucch: 1110 10, expect: [{report: 2b, cqi: [14], i2: 2}]}
