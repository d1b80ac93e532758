# Aperiodic reports on the PUSCH (TS 36.213 7.2.1), and a codebook subset restriction.
#   ltecsi replay conf/csi-aperiodic.yaml
cells:
  - {dl-Bandwidth: 25, antennaPortsCount: 2}  # 7 subbands, or 13 in modes 2-x
ues:
  - {rnti: 70, transmissionMode: 3, cqi-ReportModeAperiodic: rm30}
  - {rnti: 71, transmissionMode: 4, cqi-ReportModeAperiodic: rm12}
  - {rnti: 72, transmissionMode: 2, cqi-ReportModeAperiodic: rm20}
  - rnti: 73
    transmissionMode: 4
    cqi-ReportModeAperiodic: rm31
    codebookSubsetRestriction: "110111"  # the last bit is a0; this bars index 3 at rank 1
events:
  # The wideband CQI, then an offset for each subband.
  - tti: 4
    rnti: 70
    pusch: {ri: "1", cqi: 1010 00 01 10 11 00 00 01}
    expect: [{report: 3-0, ri: 2, cqi: [10], subband_cqi: [[10, 11, 12, 9, 10, 10, 11]]}]
  # The wideband CQI, then a PMI for each subband.
  - tti: 5
    rnti: 71
    pusch: {ri: "0", cqi: 1100 00 00 01 01 10 11 11}
    expect: [{report: 1-2, ri: 1, cqi: [12], subband_pmi: [0, 0, 1, 1, 2, 3, 3]}]
  # The wideband CQI, the offset of the three best subbands, and which they are.
  - tti: 6
    rnti: 72
    pusch: {cqi: 0110 01 000000000}
    expect: [{report: 2-0, cqi: [6], selected: {subbands: [10, 11, 12], cqi: [8]}}]
  # The last two bits are the PMI.
  - tti: 7
    rnti: 73
    pusch: {ri: "0", cqi: 1001 00 00 00 00 00 00 00 11}
    expect: [{status: restricted}]
  - tti: 17
    rnti: 73
    pusch: {ri: "0", cqi: 1001 00 00 00 00 00 00 00 10}
    expect: [{report: 3-1, ri: 1, cqi: [9], pmi: 2}]
