# Bearers with a guaranteed rate and a delay budget, in a cell that eight downloads keep full. The
# video needs more than an equal share, and one call runs beside a download of its own UE. Compare
# with proportional fair:
#
#   build/ltecsi sim conf/gain-qos.yaml
#   build/ltecsi sim conf/gain-qos.yaml --set scheduler.policy=proportional-fair
name: qos
warmup_s: 0.5

scheduler: {policy: qos}

cells:
  - {dl-Bandwidth: 25, antennaPortsCount: 2}

profiles:
  phone:
    transmissionMode: 4
    cqi-ReportModeAperiodic: rm31

ues:
  - rnti: 1
    name: video
    profile: phone
    channel: {model: EVA, snr_db: 10}
    traffic:
      - {model: constant, rate_kbps: 3000, priority: 4, guaranteed_kbps: 3000, delay_budget_ms: 100}
  - rnti: 2
    name: call and download
    profile: phone
    channel: {snr_db: 6}
    traffic:
      - {model: constant, rate_kbps: 24, packet_bytes: 60, priority: 2, delay_budget_ms: 40}
      - {model: full-buffer}
  - {rnti: 3, name: download, count: 7, profile: phone, channel: {snr_db: 18}}
