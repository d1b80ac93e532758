// The run as the command wrote it, what the reader has chosen, and small helpers.

let run;
const chosen = {ue: 0, cell: 0, span: "close_up", sort: 0, descending: false};

const byId = id => document.getElementById(id);

// Strings become text nodes, so users' text is never parsed.
function element(tag, properties = {}, ...children) {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...children);
    return node;
}

const isNumber = Number.isFinite;
const fixed = (value, decimals) => isNumber(value) ? value.toFixed(decimals) : "–";
const brief = value => isNumber(value) ? String(Number(value.toPrecision(3))) : "–";
const percent = share => isNumber(share) ? 100 * share : NaN;
const grouped = count => count.toLocaleString("en-US");
const rate = mbps => fixed(mbps, mbps < 1 ? 3 : 2);

// The inverse of packing.c.
function unpack([lowest, step, text]) {
    const values = [];
    for (let i = 0; i < text.length; i++) {
        if (text[i] === "~") {
            values.push(...Array(run.alphabet.indexOf(text[++i])).fill(values[values.length - 1]));
        } else {
            values.push(text[i] === " " ? NaN : lowest + step * run.alphabet.indexOf(text[i]));
        }
    }
    return values;
}

const UE_COLOURS = ["#4e79a7", "#f28e2b", "#59a14f", "#e15759", "#76b7b2", "#edc948", "#b07aa1",
                    "#9c755f", "#ff9da7", "#a0cbe8", "#8cd17d", "#5f5aa2"];
const GOLDEN_ANGLE = 137.508;

function ueColour(index) {
    return UE_COLOURS[index] ?? `hsl(${index * GOLDEN_ANGLE % 360} 52% ${46 + index % 3 * 12}%)`;
}

// Past some number of UEs, no eye tells their colours apart, and each has few grants in the close-up.
const isCrowded = () => run.ues.length > 2 * UE_COLOURS.length;

function swatch(colour) {
    const node = element("span", {className: "swatch"});
    node.style.background = colour;
    return node;
}

function ueLabel(ue) {
    return ue.name ? `${ue.rnti} ${ue.name}` : `RNTI ${ue.rnti}`;
}

function channelLabel(ue) {
    const fading = ue.model === "static" ? "" : `${ue.model} ${ue.doppler_hz} Hz`;
    return ue.trace === undefined ? fading || "static" : `trace ${fading}`.trim();
}

function loadRun() {
    run = JSON.parse(byId("data").textContent);
    run.ues.forEach((ue, index) => Object.assign(ue, run.results.ues[index], {index, links: []}));
    run.links.forEach((link, index) => run.ues[link.ue].links.push(Object.assign(link, {index})));
    run.grants = run.grants.map(
        ([subframe, cell, ue, rbgs, layers, mcs, repeated, failed, side, ...runs]) =>
            ({subframe, cell, ue, layers, mcs, repeated, failed, side,
              patches: patchesOf(run.cells[cell], rbgs, runs)}));
}

// The chosen UE's link on the chosen cell, or else on its PCell; undefined if it was not followed.
function chosenLink() {
    const links = run.ues[chosen.ue].links;
    return links.find(link => link.cell === chosen.cell) ?? links[0];
}

// Calls back with the first RBG and the length of each run of set bits.
function forEachRun(rbgs, visit) {
    for (let first = 0; rbgs >> first; first++) {
        let length = 0;
        while (rbgs >> (first + length) & 1) {
            length++;
        }
        if (length > 0) {
            visit(first, length);
        }
        first += length;
    }
}

// Where a PRB begins on an axis of RBGs, of which the last may be short.
function prbEdge(cell, prb) {
    const rbg = Math.min(Math.floor(prb / cell.rbg_prbs), cell.n_rbgs - 1);
    const first = rbg * cell.rbg_prbs;
    return rbg + (prb - first) / Math.min(cell.rbg_prbs, cell.n_prbs - first);
}

// The rectangles that a grant fills: from `start` to `end` as shares of its subframe, and from
// `low` to `high` in RBGs. Only a grant that is not whole RBGs lists its runs of PRBs.
function patchesOf(cell, rbgs, runs) {
    const patches = runs.map(([slots, first, count]) => ({
        start: slots & 1 ? 0 : 0.5, end: slots & 2 ? 1 : 0.5,
        low: prbEdge(cell, first), high: prbEdge(cell, first + count)}));
    if (runs.length === 0) {
        forEachRun(rbgs, (low, length) => patches.push({start: 0, end: 1, low, high: low + length}));
    }
    return patches;
}
