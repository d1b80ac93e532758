// One cell: who had which PRBs in the close-up, and who got how much over the whole run.

const OTHERS_COLOUR = "#c6ccd6", VEIL = "#ffffff90";
const SIDE_LEFT = 1, SIDE_RIGHT = 2;

function drawSchedule(parent) {
    const span = run.close_up, nRbgs = run.cells[chosen.cell].n_rbgs;
    const grants = run.grants.filter(grant => grant.cell === chosen.cell);
    const legend = [element("span", {}, "● retransmission"), legendKey(GRID, "unused"),
                    legendKey(ueColour(chosen.ue), `▴ ${ueLabel(run.ues[chosen.ue])}`)];
    const chart = new Chart(parent, {title: "RBG by subframe, in the close-up", legend, height: 158,
                                     x: [span.start, span.end], y: [-nRbgs / 20, nRbgs],
                                     below: MARGIN.axis});
    chart.box(span.start, span.end, 0, nRbgs, GRID);
    for (const grant of grants) {
        const x = span.start + grant.subframe;
        for (const {start, end, low, high} of grant.patches) {
            // Each UE of a pair takes one half.
            const middle = x + (start + end) / 2;
            const left = grant.side === SIDE_RIGHT ? middle : x + start;
            const right = grant.side === SIDE_LEFT ? middle : x + end;
            chart.box(left, right, low, high, ueColour(grant.ue));
            if (isCrowded() && grant.ue !== chosen.ue) {
                chart.box(left, right, low, high, VEIL);
            }
            if (grant.repeated) {
                chart.dot((left + right) / 2, (low + high) / 2, 1.5, INK);
            }
        }
        if (grant.ue === chosen.ue) {
            chart.text("▴", chart.toX(x + 0.5), chart.toY(0) + 4, "center", ueColour(grant.ue));
        }
    }
    chart.rbgAxis();
    chart.timeAxis();
    // A PRB is too thin to point at, so these are all the grants in the RBG, the one there first.
    const meets = (grant, from, to) => grant.patches.some(({low, high}) => low < to && high > from);
    const grantsAt = (x, y) => grants
        .filter(grant => grant.subframe === binAt(span, x) &&
                         meets(grant, Math.floor(y), Math.floor(y) + 1))
        .sort((one, other) => meets(other, y, y) - meets(one, y, y));
    const describe = grant => `${ueLabel(run.ues[grant.ue])}: MCS ${grant.mcs}, rank ` +
        `${grant.layers}${grant.repeated ? ", retransmission" : ""}, ${grant.failed ? "NACK" : "ACK"}`;
    chart.onHover((x, y) => y >= 0 && [`${binLabel(span, binAt(span, x))}, RBG ${Math.floor(y)}`,
                                       ...grantsAt(x, y).map(describe)].join("\n"));
    chart.choosesUe((x, y) => grantsAt(x, y)[0]?.ue);
}

function drawShares(parent) {
    const span = run.whole, cell = span.cells[chosen.cell];
    const [total, prbs, bler] = [cell.mbps, cell.prbs, cell.bler].map(unpack);
    const layers = run.links
        .filter(link => link.cell === chosen.cell && (!isCrowded() || link.ue === chosen.ue))
        .map(link => ({ue: link.ue, values: unpack(span.links[link.index].mbps)}));
    const legend = [element("span", {}, "▯ the close-up")];
    const hasOthers = isCrowded() || run.ues.some(ue => ue.links.length === 0);
    if (hasOthers) {
        legend.push(legendKey(OTHERS_COLOUR, "other UEs"));
    }
    const chart = new Chart(parent, {title: "Goodput by UE over the whole run, Mbit/s", legend,
                                     height: 72, x: [span.start, span.end],
                                     y: fromZero(total, 0.001), below: MARGIN.axis});
    chart.yAxis();
    total.forEach((sum, bin) => {
        const edges = binEdges(span, bin);
        if (hasOthers) {
            chart.box(...edges, 0, sum, OTHERS_COLOUR);
        }
        let top = 0;
        for (const {ue, values} of layers) {
            chart.box(...edges, top, top += values[bin], ueColour(ue));
        }
    });
    const {start, end} = run.close_up, high = chart.y[1];
    chart.line([[start, 0], [start, high], [end, high], [end, 0], [start, 0]], INK, {width: 1});
    chart.timeAxis();
    const layerAt = (x, y) => layers.find(({values}) => (y -= values[binAt(span, x)]) < 0);
    chart.onHover((x, y) => {
        const bin = binAt(span, x), layer = layerAt(x, y);
        return `${binLabel(span, bin)}\ncell: ${brief(total[bin])} Mbit/s on ` +
            `${brief(prbs[bin])} PRBs, BLER ${brief(bler[bin])}%` +
            (layer ? `\n${ueLabel(run.ues[layer.ue])}: ${brief(layer.values[bin])} Mbit/s` : "");
    });
    chart.choosesUe((x, y) => layerAt(x, y)?.ue);
}

function drawCell() {
    const cell = run.cells[chosen.cell], results = run.results.cells[chosen.cell];
    const load = results.prbs / (run.whole.end - run.whole.start);
    byId("cell-note").textContent =
        `${cell.duplex}, ${cell.n_prbs} PRBs, ${cell.ports} CRS port${cell.ports > 1 ? "s" : ""}` +
        ` · ${rate(results.goodput_mbps)} Mbit/s on ${fixed(load, 1)} PRBs per subframe`;
    showTabs("cell-tabs", "cell", run.cells.map((_, index) => [index, `cell ${index}`]));
    const parent = byId("cell-charts");
    parent.replaceChildren();
    drawSchedule(parent);
    drawShares(parent);
}
