# What else the UE sends decides whether its CSI comes, and where (TS 36.213 7.2.2 and 10.1.1).
#   ltecsi plan conf/csi-collisions.yaml --to 60
cells:
  - {dl-Bandwidth: 50, antennaPortsCount: 2}
profiles:
  phone:
    transmissionMode: 2
    cqi-ReportModeAperiodic: rm30
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 7}
ues:
  - {rnti: 70, profile: phone}
  - {rnti: 71, profile: phone, simultaneousAckNackAndCQI: true}
events:
  # A HARQ-ACK displaces the CQI, unless the two may share PUCCH format 2a or 2b.
  - {tti: 0, rnti: 70, uplink: {harq_ack_bits: 1}, pucch: "1001", expect: [{status: not-due}]}
  - {tti: 0, rnti: 71, uplink: {harq_ack_bits: 1}, pucch: "1001", expect: [{cqi: [9]}]}
  # With a PUSCH in the subframe, the periodic report moves there.
  - {tti: 10, rnti: 70, pusch: {request: 0, cqi: "1000"}, expect: [{report: "4", cqi: [8]}]}
  # These events have no payload. They only tell plan what was in the subframe.
  - {tti: 20, rnti: 70, uplink: {sr: true}}
  - {tti: 30, rnti: 70, uplink: {csi_request: 1}}
  - {tti: 40, rnti: 70, uplink: {pusch: true, tti_bundling: true}}
  - {tti: 50, rnti: 70, uplink: {drx_inactive: true}}
  - {tti: 60, rnti: 70, uplink: {measurement_gap: true}}
