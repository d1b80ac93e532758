# For the tests of the page and the CSV trace: awkward names, two cells, packets, refused reports.
name: "</script><!-- <img src=x onerror=alert(1)> &amp;"
warmup_s: 0.05
duration_s: 0.2
scheduler:
  slices: [{name: &slice "-1</script><i>", min_percent: 50}]
cells:
  - {dl-Bandwidth: 25, antennaPortsCount: 2}
  - {dl-Bandwidth: 6, antennaPortsCount: 1}
ues:
  - rnti: 70
    name: "=1+1;@A\"\n<b>é</b>"
    slice: *slice
    transmissionMode: 4
    cqi-ReportModeAperiodic: rm31
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 2}
    channel: {model: EVA, doppler_hz: 70, snr_db: 14}
  - rnti: 71
    transmissionMode: 3
    codebookSubsetRestriction: "01"
    simultaneousAckNackAndCQI: true
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 8, ri-ConfigIndex: 1}
    feedback: {pucch_errors: 0.5}
    traffic: {model: constant, rate_kbps: 500}
  - {rnti: 72, cell: 1, transmissionMode: 1}
