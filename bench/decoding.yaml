# UEs that between them send every report type and mode, for the decoding part of `make bench`.
cells:
  - {dl-Bandwidth: 100, antennaPortsCount: 2}
  - {dl-Bandwidth: 50, antennaPortsCount: 2}
profiles:
  tm9: {transmissionMode: 9, pmi-RI-Report: true, csi-RS-Ports: 8}
  beams: {transmissionMode: 9, pmi-RI-Report: true, eMIMO-Type: beamformed, csi-RS-Ports: [8, 8]}
ues:
  - {rnti: 1, transmissionMode: 2, cqi-ReportModeAperiodic: rm10, cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 2}}
  - {rnti: 2, transmissionMode: 2, cqi-ReportModeAperiodic: rm20}
  - {rnti: 3, transmissionMode: 2, cqi-ReportModeAperiodic: rm30}
  - {rnti: 4, transmissionMode: 2, cqi-ReportModeAperiodic: rm30, cell: 1}
  - {rnti: 5, transmissionMode: 4, cqi-ReportModeAperiodic: rm11}
  - {rnti: 6, transmissionMode: 4, cqi-ReportModeAperiodic: rm12}
  - {rnti: 7, transmissionMode: 4, cqi-ReportModeAperiodic: rm22}
  - {rnti: 8, transmissionMode: 4, cqi-ReportModeAperiodic: rm32}
  - rnti: 9
    transmissionMode: 4
    cqi-ReportModeAperiodic: rm31
    cqi-ReportPeriodic:
      {cqi-pmi-ConfigIndex: 2, ri-ConfigIndex: 1, cqi-FormatIndicatorPeriodic: {subbandCQI: {k: 1}}}
  - rnti: 10
    profile: tm9
    cqi-ReportPeriodic: &submode1
      cqi-pmi-ConfigIndex: 2
      ri-ConfigIndex: 1
      cqi-FormatIndicatorPeriodic: {widebandCQI: {csi-ReportMode: submode1}}
  - rnti: 11
    profile: tm9
    cqi-ReportPeriodic: &subbands
      cqi-pmi-ConfigIndex: 2
      ri-ConfigIndex: 1
      cqi-FormatIndicatorPeriodic: {subbandCQI: {k: 1, periodicityFactor: 2}}
  - {rnti: 12, profile: beams, cqi-ReportPeriodic: {<<: *submode1, cri-ConfigIndex: 0}}
  - {rnti: 13, profile: beams, cqi-ReportPeriodic: {<<: *subbands, cri-ConfigIndex: 0}}
  - rnti: 14
    profile: beams
    cqi-ReportPeriodic:
      <<: *submode1
      cri-ConfigIndex: 0
      cqi-FormatIndicatorPeriodic: {widebandCQI: {csi-ReportMode: submode2}}
  - rnti: 15
    profile: beams
    pmi-RI-Report: false
    csi-RS-Ports: [1, 1, 1, 1]
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 14, cri-ConfigIndex: 162}
  - rnti: 16
    profile: tm9
    advancedCodebookEnabled: true
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 2, ri-ConfigIndex: 162}
