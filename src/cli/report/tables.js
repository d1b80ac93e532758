// The tables: the slices, all UEs, the chosen UE's bearers, and what became of the CSI reports.

const MAX_UE_ROWS = 500;

const worstDelay = ue => Math.max(...ue.bearers.map(bearer => bearer.p95_delay_ms ?? -Infinity));

const UE_COLUMNS = [
    {heading: "RNTI", value: ue => ue.rnti, text: true},
    {heading: "name", value: ue => ue.name ?? "", text: true},
    {heading: "TM", value: ue => ue.tm},
    {heading: "channel", value: channelLabel, text: true},
    {heading: "SNR dB", value: ue => ue.snr_db, show: brief},
    {heading: "Mbit/s", value: ue => ue.goodput_mbps, show: rate, bar: true},
    {heading: "BLER %", value: ue => percent(ue.first_tx_bler), show: v => fixed(v, 1)},
    {heading: "rank", value: ue => ue.mean_layers, show: v => fixed(v, 1)},
    {heading: "MCS", value: ue => ue.mean_mcs, show: v => fixed(v, 0)},
    {heading: "p95 ms", value: worstDelay, show: v => fixed(v, 0)},
];

// The first `nTexts` cells are aligned left.
function tableRow(tag, cells, nTexts = 0) {
    return element("tr", {}, ...cells.map((cell, i) =>
        element(tag, {className: i < nTexts ? "text" : ""}, cell)));
}

// A UE's own slice, and then those of its bearers.
const slicesOf = ue =>
    [...new Set([ue, ...ue.bearers].map(({slice}) => slice))].filter(Boolean).join(", ");

// Draws their table and gives the UEs a column for them, if the run has any.
function showSlices() {
    if (run.results.slices.length === 0) {
        return;
    }
    UE_COLUMNS.splice(2, 0, {heading: "slice", value: slicesOf, text: true});
    const headings = ["name", "policy", "dedicated", "min", "max", "got", "UEs", "Mbit/s"];
    const rows = run.results.slices.map(slice => tableRow("td",
        [slice.name ?? "–", slice.policy, slice.dedicated_percent, slice.min_percent,
         slice.max_percent, fixed(slice.prb_percent, 1), slice.ues, rate(slice.goodput_mbps)], 2));
    byId("slice-table").replaceChildren(tableRow("th", headings, 2), ...rows);
    byId("slice-note").textContent =
        `shares in % of the PRBs${run.fixed_slice_bands ? ", on fixed bands" : ""}`;
    byId("slices").hidden = false;
}

function compareUes(one, other) {
    const [a, b] = [one, other].map(UE_COLUMNS[chosen.sort].value);
    if (typeof a === "string") {
        return a.localeCompare(b, "en", {numeric: true}) * (chosen.descending ? -1 : 1);
    }
    return isNumber(a) && isNumber(b) ? (chosen.descending ? b - a : a - b)
                                      : isNumber(b) - isNumber(a);
}

function ueHeadings() {
    return element("tr", {}, ...UE_COLUMNS.map(({heading, text}, index) => element("th", {
        className: text ? "text" : "",
        onclick() {
            chosen.descending = chosen.sort === index && !chosen.descending;
            chosen.sort = index;
            drawUeTable();
        },
    }, heading + (chosen.sort !== index ? "" : chosen.descending ? "▾" : "▴"))));
}

function ueRow(ue, mostMbps) {
    const cells = UE_COLUMNS.map(({value, show = String, text, bar}) => {
        const cell = element("td", text ? {className: "text", title: value(ue)} : {}, show(value(ue)));
        if (bar) {
            const share = 100 * value(ue) / mostMbps;
            cell.style.backgroundImage = `linear-gradient(90deg, #59a14f50 ${share}%, #0000 0)`;
        }
        return cell;
    });
    cells[0].prepend(swatch(ueColour(ue.index)));
    return element("tr", {
        id: `ue-${ue.index}`,
        className: ue.index === chosen.ue ? "chosen" : "",
        tabIndex: 0,
        onclick: () => chooseUe(ue.index),
        onkeydown: event => event.key !== "Enter" || chooseUe(ue.index),
    }, ...cells);
}

function drawUeTable() {
    const wanted = byId("filter").value.trim().toLowerCase();
    const isWanted = ue => `${ueLabel(ue)} ${slicesOf(ue)}`.toLowerCase().includes(wanted);
    const found = run.ues.filter(isWanted).sort(compareUes);
    const shown = found.slice(0, MAX_UE_ROWS);
    const mostMbps = run.ues.reduce((most, ue) => Math.max(most, ue.goodput_mbps), 1e-9);
    byId("ue-table").replaceChildren(ueHeadings(), ...shown.map(ue => ueRow(ue, mostMbps)));
    byId("ue-count").textContent = (shown.length < run.ues.length ? `${shown.length} of ` : "") +
        `${run.ues.length}; click a row or a heading`;
}

function drawBearerTable() {
    const ifSliced = cell => run.results.slices.length > 0 ? [cell] : [];
    const rows = run.ues[chosen.ue].bearers.filter(bearer => "offered_mbps" in bearer).map(b =>
        tableRow("td", [b.lcid, rate(b.offered_mbps), rate(b.goodput_mbps), fixed(b.mean_delay_ms, 1),
                        fixed(b.p95_delay_ms, 0), fixed(b.max_delay_ms, 0),
                        fixed(percent(b.late_or_lost), 1), ...ifSliced(b.slice ?? "–")]));
    const headings = ["LCID", "offered Mbit/s", "delivered", "mean delay ms", "p95", "max",
                      "late or lost %", ...ifSliced("slice")];
    byId("bearer-table").replaceChildren(...rows.length ? [tableRow("th", headings), ...rows] : []);
}

function drawReportTable() {
    const ue = run.ues[chosen.ue];
    const row = (fate, cause, count) => tableRow("td",
        [fate, cause, grouped(count(ue)), grouped(run.ues.reduce((sum, u) => sum + count(u), 0))], 2);
    const byCause = (key, fate) => {
        const causes = [...new Set(run.ues.flatMap(u => Object.keys(u[key])))].sort();
        return causes.length ? causes.map(cause => row(fate, cause, u => u[key][cause] ?? 0))
                             : [row(fate, "none", () => 0)];
    };
    byId("report-table").replaceChildren(
        tableRow("th", ["", "cause or kind", `RNTI ${ue.rnti}`, "all UEs"], 2),
        row("accepted", "periodic", u => u.csi_reports - u.csi_aperiodic),
        row("accepted", "aperiodic", u => u.csi_aperiodic),
        ...byCause("dropped", "dropped by the UE"),
        row("lost on the uplink", "", u => u.csi_lost),
        ...byCause("refused", "refused by the library"));
}
