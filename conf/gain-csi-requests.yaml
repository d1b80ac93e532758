# A cell with room for one CSI request in a subframe, and more UEs with data than that can keep fresh.
# Six download as they walk, and forty get small packets. Compare with asking them in turn,
# at the same number of requests:
#
#   build/ltecsi sim conf/gain-csi-requests.yaml
#   build/ltecsi sim conf/gain-csi-requests.yaml --set scheduler.csi_by_age=true
name: csi-requests
warmup_s: 0.5
csi_requests: 1

scheduler: {csi_refresh_ms: 10}

cells:
  - {dl-Bandwidth: 25, antennaPortsCount: 2}

profiles:
  phone:
    transmissionMode: 4
    cqi-ReportModeAperiodic: rm31

ues:
  - {rnti: 1, name: download, count: 6, profile: phone, channel: {model: EVA, snr_db: 12, doppler_hz: 8}}
  - rnti: 11
    name: chat
    count: 40
    profile: phone
    channel: {model: EVA, snr_db: 12, doppler_hz: 8}
    traffic:
      - {model: constant, rate_kbps: 8, packet_bytes: 80}
