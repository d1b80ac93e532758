// One UE on one cell: its channel, what it reported, what it was sent, and what came of it.

// Leaves out the deepest fades, which would use up the colours.
function colourRange(values, leastWidth, lowest = -Infinity, highest = Infinity) {
    const known = values.filter(isNumber).sort((a, b) => a - b);
    const [low, high] = extent(known.slice(Math.floor(known.length / 100)), leastWidth);
    return [Math.max(Math.floor(low), lowest), Math.min(Math.ceil(high), highest)];
}

function drawHeatMaps(parent, span, link) {
    const packed = span.links[link.index], nRbgs = run.cells[link.cell].n_rbgs;
    const sinrs = unpack(packed.sinr_map), cqis = unpack(packed.cqi_map);
    const showsGrants = span === run.close_up;
    const truth = heatMap(parent, span, {
        title: "True SINR by RBG", unit: " dB", nRbgs, values: sinrs, range: colourRange(sinrs, 4),
        keys: showsGrants ? [element("span", {}, "▯ granted"), legendKey("#ff4040", "NACK")] : []});
    heatMap(parent, span, {title: "Reported CQI by RBG", unit: "", nRbgs, values: cqis,
                           range: colourRange(cqis, 3, 0, 15)});
    for (const grant of showsGrants ? run.grants : []) {
        if (grant.ue === link.ue && grant.cell === link.cell) {
            const x = span.start + grant.subframe;
            for (const {start, end, low, high} of grant.patches) {
                const inset = Math.min(0.1, (high - low) / 8);
                truth.box(x + 0.25 + start / 2, x + 0.25 + end / 2, low + inset, high - inset,
                          grant.failed ? "#ff4040" : "#fff");
            }
        }
    }
}

function drawTimeCharts(parent, span, link) {
    const one = (key, label, colour, bars) =>
        ({label, colour, bars, values: unpack(span.links[link.index][key])});
    const all = series => series.flatMap(({values}) => values);
    const decibels = [one("block_db", "true", TRUE_COLOUR),
                      one("cqi_db", "CQI says", CQI_COLOUR), one("mcs_db", "MCS needs", MCS_COLOUR)];
    const indices = [one("cqi", "wideband CQI", CQI_COLOUR), one("mcs", "MCS", MCS_COLOUR)];
    const ranks = [one("ri", "reported", CQI_COLOUR), one("layers", "sent", MCS_COLOUR)];
    const bler = [one("bler", "BLER %", "#e57373", true)];
    const goodput = [one("mbps", "Mbit/s", ueColour(link.ue), true)];
    const delay = [one("delay_ms", "mean delay, ms", GOOD_COLOUR)];
    const target = percent(run.target_bler);
    const charts = [
        {title: "SINR of the blocks sent, dB per layer", height: 104, series: decibels,
         y: extent(all(decibels), 6)},
        {title: "CQI and MCS index", height: 62, series: indices, y: [0, 30]},
        {title: "Rank", height: 30, series: ranks, y: [0.7, fromZero(all(ranks), 2)[1] + 0.2],
         finest: 1},
        {title: "BLER of first transmissions, %", height: 40, series: bler,
         y: fromZero(all(bler), 2 * target), mark: {value: target, label: "the cell's target"}},
        {title: "Goodput, Mbit/s", height: 46, series: goodput, y: fromZero(all(goodput), 0.001)},
    ];
    if (all(delay).some(isNumber)) {
        charts.push({title: "Packet delay, ms", height: 46, series: delay,
                     y: fromZero(all(delay), 2)});
    }
    charts.forEach((chart, i) => timeChart(parent, span, {...chart, last: i === charts.length - 1}));
}

function drawClasses(parent, link) {
    const classes = link.by_cqi.map(([cqi, blocks, failures, says, met, spread, needs, mcs]) =>
        ({cqi, blocks, bler: 100 * failures / blocks, says, met, spread, needs, mcs}));
    const reach = classes.flatMap(c => [c.says, c.needs, c.met - c.spread, c.met + c.spread]);
    const most = Math.max(...classes.map(c => c.blocks));
    const legend = [legendKey(TRUE_COLOUR, "true ± σ"), legendKey(CQI_COLOUR, "CQI says"),
                    legendKey(MCS_COLOUR, "MCS needs"), legendKey(GRID, "blocks")];
    const chart = new Chart(parent, {title: "dB per layer", legend, height: 150, x: [-0.5, 15.5],
                                     y: extent(reach, 6), below: 3 * MARGIN.axis});
    const [low, high] = chart.y, row = n => chart.toY(low) + 10 + n * MARGIN.axis;
    ["CQI", "MCS", "BLER %"].forEach((name, n) => chart.text(name, 0, row(n), "left"));
    for (let cqi = 0; cqi <= 15; cqi++) {
        chart.text(cqi, chart.toX(cqi), row(0), "center", CQI_COLOUR);
    }
    chart.yAxis();
    for (const c of classes) {
        chart.box(c.cqi - 0.4, c.cqi + 0.4, low, low + (high - low) * 0.3 * c.blocks / most, GRID);
        chart.line([[c.cqi, c.met - c.spread], [c.cqi, c.met + c.spread]], TRUE_COLOUR);
        chart.text(fixed(c.mcs, 0), chart.toX(c.cqi), row(1), "center", MCS_COLOUR);
        chart.text(fixed(c.bler, 0), chart.toX(c.cqi), row(2));
    }
    for (const [key, colour] of [["says", CQI_COLOUR], ["needs", MCS_COLOUR], ["met", TRUE_COLOUR]]) {
        chart.line(classes.map(c => [c.cqi, c[key]]), colour);
        classes.forEach(c => chart.dot(c.cqi, c[key], 2.4, colour));
    }
    chart.onHover(x => {
        const c = classes.find(({cqi}) => cqi === Math.round(x));
        return c && `CQI ${c.cqi} says ${c.says} dB\ntrue: ${c.met} ± ${c.spread} dB\n` +
            `MCS ${c.mcs} needs ${c.needs} dB\n${grouped(c.blocks)} blocks, BLER ${brief(c.bler)}%`;
    });
}

function drawUe() {
    const ue = run.ues[chosen.ue], link = chosenLink();
    const charts = byId("ue-charts"), classes = byId("class-chart");
    byId("ue-title").replaceChildren(swatch(ueColour(ue.index)), ueLabel(ue));
    byId("ue-note").textContent = `TM${ue.tm} · ${channelLabel(ue)} · ` +
        (ue.trace ?? `SNR ${ue.snr_db} dB`);
    byId("class-note").textContent = `${ueLabel(ue)}, by the CQI of the granted RBGs`;
    showTabs("link-tabs", "cell", ue.links.map(({cell}) => [cell, `cell ${cell}`]), link?.cell);
    showTabs("span-tabs", "span", [["close_up", "close-up"], ["whole", "whole run"]]);
    charts.replaceChildren();
    classes.replaceChildren();
    if (link) {
        drawHeatMaps(charts, run[chosen.span], link);
        drawTimeCharts(charts, run[chosen.span], link);
    } else {
        charts.append(`This page has no charts of this UE. Run again with --rnti ${ue.rnti}.`);
    }
    if (link?.by_cqi.length) {
        drawClasses(classes, link);
    } else {
        classes.append(link ? "No block was sent at a rank that a CQI was reported for." : "–");
    }
}
