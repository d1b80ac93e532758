# Three tenants share a cell, each with a minimum and a policy of its own. Compare with the same
# slices on fixed bands of 10, 10 and 5 RBGs:
#
#   build/ltecsi sim conf/gain-slices.yaml
#   build/ltecsi sim conf/gain-slices.yaml --set fixed_slice_bands=true
#
# That gain has two parts. The cameras need little of their minimum, and lend the rest; and every UE
# may take the RBGs where its channel is best. With busy cameras, only the second part is left:
#
#   build/ltecsi compare conf/gain-slices.yaml --vary fixed_slice_bands=true,false \
#       --set 'profiles.camera.traffic={model: full-buffer}'
name: slices
warmup_s: 0.5

scheduler:
  slices:
    - {name: red, min_percent: 40}
    - {name: blue, min_percent: 40, fairness: 2}
    - {name: cameras, min_percent: 20, policy: qos}

cells:
  - {dl-Bandwidth: 100, antennaPortsCount: 2}

profiles:
  phone: &phone
    transmissionMode: 4
    cqi-ReportModeAperiodic: rm31
  camera:
    <<: *phone
    slice: cameras
    traffic: {model: constant, rate_kbps: 1000, delay_budget_ms: 100}

ues:
  - {rnti: 10, count: 2, profile: phone, slice: red, channel: {snr_db: 18}}
  - {rnti: 12, count: 2, profile: phone, slice: red, channel: {snr_db: 8}}
  - {rnti: 20, count: 2, profile: phone, slice: blue, channel: {snr_db: 18}}
  - {rnti: 22, count: 2, profile: phone, slice: blue, channel: {snr_db: 8}}
  - {rnti: 30, count: 2, profile: camera, channel: {snr_db: 13}}
