# The advanced codebook: each layer adds a second, weaker beam to the first (TS 36.213 7.2.4).
#   ltecsi replay conf/csi-advanced.yaml
cells:
  - {dl-Bandwidth: 15, antennaPortsCount: 2}
ues:
  - rnti: 70
    transmissionMode: 9
    simultaneousAckNackAndCQI: true
    pmi-RI-Report: true
    eMIMO-Type:
      nonPrecoded:
        codebookConfigN1: 2
        codebookConfigN2: 2
        codebookOverSamplingRateConfig-O1: 4
        codebookOverSamplingRateConfig-O2: 4
        codebookConfig: 1
    advancedCodebookEnabled: true
    # Ranks 1 and 2. Then two bits for each group of beams: the last may only be a weak second beam.
    codebookSubsetRestriction4: 00000011 10 11 11 11
    cqi-ReportModeAperiodic: rm12
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 3, ri-ConfigIndex: 162}
events:
  # The rank and the second beam's power; the two beams; the CQI and the phases.
  - {tti: 0, rnti: 70, pucch: 0 10, expect: [{report: "11", ri: 1, rpi: 2}]}
  - {tti: 1, rnti: 70, pucch: 001 011 01, expect: [{report: 2a, i11: 1, i12: 3, i13: 1}]}
  - {tti: 6, rnti: 70, pucch: 1110 100111, expect: [{report: 2b, cqi: [14], i2: 39}]}
