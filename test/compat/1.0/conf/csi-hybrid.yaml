# Hybrid CSI. Now and then the UE names a beam of a 16-port panel. The host points a CSI-RS of two
# ports there, which all other reports are about and the PDSCH follows (TS 36.213 7.2.2).
#   ltecsi replay conf/csi-hybrid.yaml --state
cells:
  - {dl-Bandwidth: 25, antennaPortsCount: 2}
ues:
  - rnti: 70
    transmissionMode: 9
    simultaneousAckNackAndCQI: true
    pmi-RI-Report: true
    eMIMO-Type:
      nonPrecoded:
        codebookConfigN1: 4
        codebookConfigN2: 2
        codebookOverSamplingRateConfig-O1: 4
        codebookOverSamplingRateConfig-O2: 4
        codebookConfig: 1
    eMIMO-Hybrid:
      periodicityOffsetIndex: 163  # two subframes before every other RI
      eMIMO-Type2: {csi-RS-Ports: 2}
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 3, ri-ConfigIndex: 162}
events:
  - {tti: 18, rnti: 70, pucch: 1001 011, expect: [{report: 2a, kind: hybrid, i11: 9, i12: 3}]}
  - {tti: 20, rnti: 70, pucch: "0", expect: [{report: "3", ri: 1}]}
  - {tti: 21, rnti: 70, pucch: 1110 10, expect: [{report: "2", cqi: [14], pmi: 2}]}
