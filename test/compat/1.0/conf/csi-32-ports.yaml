# Class A on 32 ports. Its CSI-RS is four parts of 8 ports, here at half density: even PRBs
# lose 24 REs to it and odd ones 8, rather than 32 each (TS 36.211 6.10.5).
#   ltecsi replay conf/csi-32-ports.yaml
cells:
  - {dl-Bandwidth: 25, antennaPortsCount: 2}
ues:
  - rnti: 70
    transmissionMode: 9
    simultaneousAckNackAndCQI: true
    pmi-RI-Report: true
    eMIMO-Type:
      nonPrecoded:  # 4 x 4 cross-polarised elements, and 32 x 16 beams
        codebookConfigN1: 4
        codebookConfigN2: 4
        codebookOverSamplingRateConfig-O1: 8
        codebookOverSamplingRateConfig-O2: 4
        codebookConfig: 1
    cdmType: cdm4
    csi-RS-ConfigNZP:
      - {antennaPortsCount: 8, resourceConfig: 1, subframeConfig: 1, frequencyDensity: 2}
      - {antennaPortsCount: 8, resourceConfig: 2, subframeConfig: 1, frequencyDensity: 2}
      - {antennaPortsCount: 8, resourceConfig: 3, subframeConfig: 1, frequencyDensity: 2}
      - {antennaPortsCount: 8, resourceConfig: 3, subframeConfig: 1, frequencyDensity: 2, transmissionComb: 1}
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 3, ri-ConfigIndex: 162}
events:
  - {tti: 0, rnti: 70, pucch: "0", expect: [{report: "3", ri: 1}]}
  - {tti: 1, rnti: 70, pucch: 11001 1011, expect: [{report: 2a, i11: 25, i12: 11}]}
  - {tti: 6, rnti: 70, pucch: 1110 10, expect: [{report: 2b, cqi: [14], i2: 2}]}
