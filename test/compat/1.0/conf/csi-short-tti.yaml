# Aperiodic CSI on a subslot PUSCH, which has a state of its own (TS 36.213 7.2.1). Scheduling short
# TTIs is the host's job, so `ltecsi sim` uses only the subframe's reports.
#   ltecsi replay conf/csi-short-tti.yaml --state
cells:
  - {dl-Bandwidth: 25, antennaPortsCount: 2}
ues:
  - rnti: 70
    transmissionMode: 4
    cqi-ReportModeAperiodic: rm31
    shortTTI: {ul-STTI-Length: subslot}
events:
  # Two codewords on seven subbands, and then one codeword on three.
  - {tti: 4, rnti: 70, pusch: {ri: "1", cqi: 1001 00000101000011 1000 00000101000011 0}, expect: [{ri: 2, cqi: [9, 8]}]}
  - tti: 5
    rnti: 70
    uplink: {short_tti: true, short_tti_delay: 1}
    pusch: {ri: "1", cqi: 1000 00 01 11 0}
    expect: [{kind: short-tti, ri: 2, cqi: [8], subband_cqi: [[8, 9, 7]]}]
