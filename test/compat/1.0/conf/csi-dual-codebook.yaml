# TM9 on 8 ports, where a precoder has two indices: types 1a, 2a, 2b, 2c, 5 and 6 (TS 36.213 7.2.2).
#   ltecsi plan conf/csi-dual-codebook.yaml --to 60
cells:
  - {dl-Bandwidth: 50, antennaPortsCount: 2}
profiles:
  tm9: {transmissionMode: 9, pmi-RI-Report: true, csi-RS-Ports: 8}
ues:
  - rnti: 70
    name: i1 goes with the RI
    profile: tm9
    cqi-ReportPeriodic:
      cqi-pmi-ConfigIndex: 8
      ri-ConfigIndex: 162
      cqi-FormatIndicatorPeriodic: {widebandCQI: {csi-ReportMode: submode1}}
  - rnti: 71
    name: i1 goes with the CQI
    profile: tm9
    cqi-ReportPeriodic:
      cqi-pmi-ConfigIndex: 10
      ri-ConfigIndex: 162
      cqi-FormatIndicatorPeriodic: {widebandCQI: {csi-ReportMode: submode2}}
  - rnti: 72
    name: the PTI picks what follows
    profile: tm9
    cqi-ReportPeriodic:
      cqi-pmi-ConfigIndex: 6
      ri-ConfigIndex: 1
      cqi-FormatIndicatorPeriodic: {subbandCQI: {k: 1, periodicityFactor: 2}}
events:
  # The PUCCH has room for only some values of each index; records undo that subsampling.
  - {tti: 0, rnti: 70, pucch: "1011", expect: [{report: "5", ri: 2, i1: 6}]}
  - {tti: 1, rnti: 70, pucch: 1001 000 0101, expect: [{report: 2b, cqi: [9, 9], i2: 5}]}
  - {tti: 2, rnti: 71, pucch: "0", expect: [{report: "3", ri: 1}]}
  - {tti: 3, rnti: 71, pucch: 1100 010 1, expect: [{report: 2c, cqi: [12], i1: 4, i2: 2}]}
  # PTI 0 announces wideband reports, and PTI 1 subband reports.
  - {tti: 3, rnti: 72, pucch: 0 0, expect: [{report: "6", ri: 1, pti: 0}]}
  - {tti: 4, rnti: 72, pucch: "0111", expect: [{report: 2a, i1: 7}]}
  - {tti: 9, rnti: 72, pucch: 1010 0011, expect: [{report: 2b, cqi: [10], i2: 3}]}
  - {tti: 23, rnti: 72, pucch: 0 1, expect: [{report: "6", ri: 1, pti: 1}]}
  - {tti: 24, rnti: 72, pucch: 1010 0011, expect: [{report: 2b, cqi: [10], i2: 3}]}
  - {tti: 29, rnti: 72, pucch: 1101 0010 01, expect: [{report: 1a, subband: {index: 1, i2: 2}}]}
