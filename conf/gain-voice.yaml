# 150 calls beside four downloads. A call's packet is far smaller than an RBG of 4 PRBs, so grants
# of fewer PRBs leave more of the cell to the downloads. Compare with whole RBGs:
#
#   build/ltecsi sim conf/gain-voice.yaml
#   build/ltecsi sim conf/gain-voice.yaml --set scheduler.small_grants=false
name: voice
warmup_s: 0.5
duration_s: 3

scheduler: {policy: qos}

cells:
  - {dl-Bandwidth: 75, antennaPortsCount: 2}

profiles:
  call: # a packet every 20 ms
    transmissionMode: 2
    simultaneousAckNackAndCQI: true
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 17}
    stagger: 20
    traffic: {model: constant, rate_kbps: 17.6, packet_bytes: 44, priority: 2, delay_budget_ms: 60}

ues:
  - {rnti: 1, name: download, count: 4, transmissionMode: 4, cqi-ReportModeAperiodic: rm31,
     channel: {snr_db: 16}}
  - {rnti: 100, name: near call, count: 50, profile: call, channel: {snr_db: 18}}
  - {rnti: 200, name: call, count: 70, profile: call, channel: {model: EVA, snr_db: 11}}
  - {rnti: 300, name: far call, count: 30, profile: call, channel: {model: ETU, snr_db: 4}}
