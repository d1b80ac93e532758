# Uses, in few lines, what makes the loader allocate.
name: café
anchors: [&cell {dl-Bandwidth: 25, antennaPortsCount: 2}]
cells: [*cell, {<<: *cell, physCellId: 1}]
profiles:
  phone: {transmissionMode: 4, cqi-ReportPeriodic: {cqi-pmi-ConfigIndex: 7}}
ues:
  - {rnti: 70, profile: phone, count: 2, stagger: 2, name: pair, codebookSubsetRestriction: 0x0F/6}
  - {rnti: 80, transmissionMode: 2, sCells: {sCellIndex: 1, cell: 1, transmissionMode: 2}}
events:
  - {tti: 10, rnti: 70, pucch: "100101", expect: [{report: "2", cqi: [9]}]}
  - {tti: 11, rnti: 70, reconfigure: {cqi-ReportModeAperiodic: rm31}, confirm: true}
  - {tti: 12, rnti: 80, deactivate: [1], uplink: {sr: true}}
