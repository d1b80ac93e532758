# TM10 with dynamic point selection. One cell has two transmission points, which each UE measures
# with a CSI process each; a grant comes from the better one. Compare with using only the first:
#
#   build/ltecsi sim conf/gain-points.yaml
#   build/ltecsi sim conf/gain-points.yaml --set link.first_point_only=true
name: points
warmup_s: 0.5

cells:
  - {dl-Bandwidth: 50, antennaPortsCount: 2}

profiles:
  two-points:
    ue-Category: 6
    transmissionMode: 10
    csi-Processes:
      - &process
        csi-ProcessId: 1
        pmi-RI-Report: true
        csi-RS-Ports: 2
        cqi-ReportModeAperiodic: rm31
        trigger01: true
      - {<<: *process, csi-ProcessId: 2}

ues:
  - {rnti: 1, name: near the first, profile: two-points, channel: {point_gain_db: [0, -18]}}
  - {rnti: 2, name: between, count: 2, profile: two-points, channel: {point_gain_db: [-10, -10]}}
  - {rnti: 4, name: near the second, profile: two-points, channel: {point_gain_db: [-18, 0]}}
