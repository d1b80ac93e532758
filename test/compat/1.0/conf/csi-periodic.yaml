# Periodic reports on the Release 8 codebooks: types 1 to 4 (TS 36.213 7.2.2).
#   ltecsi plan conf/csi-periodic.yaml --to 40
#   ltecsi replay conf/csi-periodic.yaml --state
cells:
  - {dl-Bandwidth: 50, antennaPortsCount: 2}
ues:
  - rnti: 70
    name: mode 2-1
    transmissionMode: 4
    cqi-ReportPeriodic:
      cqi-pmi-ConfigIndex: 2  # every 5 ms: the wideband report, then the three bandwidth parts
      ri-ConfigIndex: 1       # one subframe before each wideband report
      cqi-FormatIndicatorPeriodic: {subbandCQI: {k: 1}}
  - rnti: 71
    name: mode 1-0
    transmissionMode: 2
    cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 9}  # every 10 ms, in subframe 2
events:
  # Spaces only set the fields apart. Here they are the CQI and the PMI.
  - {tti: 0, rnti: 70, pucch: 1001 01, expect: [{report: "2", ri: 1, cqi: [9], pmi: 1}]}
  - {tti: 2, rnti: 71, pucch: "0111", expect: [{report: "4", cqi: [7]}]}
  # The CQI of the best subband in a bandwidth part, and which one that is.
  - {tti: 5, rnti: 70, pucch: 1011 10, expect: [{report: "1", subband: {index: 2, cqi: [11]}}]}
  - {tti: 19, rnti: 70, pucch: "1", expect: [{report: "3", ri: 2}]}
  # At rank 2 the second codeword's CQI follows as a difference.
  - {tti: 20, rnti: 70, pucch: 1000 001 1, expect: [{report: "2", ri: 2, cqi: [8, 7], pmi: 2}]}
  - {tti: 25, rnti: 70, pucch: 1010 000 01, expect: [{subband: {index: 1, cqi: [10, 10]}}]}
  # Refused reports change nothing.
  - {tti: 26, rnti: 70, pucch: 1010 000 01, expect: [{status: not-due}]}
  - {tti: 30, rnti: 70, pucch: 1010 01, expect: [{status: bad-length, due_cqi_bits: 9}]}
