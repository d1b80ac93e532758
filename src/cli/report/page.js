// The header, and drawing again after each choice. The address keeps the choice, as in
// #rnti=104&cell=0&span=whole, so that a view can be passed on.

// Shows nothing where there is nothing to choose.
function showTabs(id, key, choices, current = chosen[key]) {
    const button = ([value, label]) => {
        const node = element("button", {onclick: () => choose({[key]: value})}, label);
        node.setAttribute("aria-pressed", value === current);
        return node;
    };
    byId(id).replaceChildren(...choices.length > 1 ? choices.map(button) : []);
}

function drawHeader() {
    const results = run.results, title = results.name || run.file;
    document.title = `${title} · ltecsi`;
    byId("title").textContent = title;
    byId("setup").textContent = `${run.file} · ${results.duration_s} s, seed ${results.seed} · ` +
        `policy ${run.policy} · link adapter ${run.adapter}`;
    const figure = (name, value, alarm) => element("div", {}, element("dt", {}, name),
        element("dd", {className: alarm ? "alarm" : ""}, value));
    byId("figures").replaceChildren(
        figure("goodput, Mbit/s", rate(results.cell_goodput_mbps)),
        figure("UEs' geometric mean", rate(results.geometric_mean_ue_mbps)),
        figure("worst UE", rate(results.worst_ue_mbps)),
        figure("first-tx BLER", `${fixed(percent(results.first_tx_bler), 1)}%`),
        figure("refused reports", grouped(results.csi_refused), results.csi_refused > 0),
        figure("illegal grants", grouped(results.illegal_grants), results.illegal_grants > 0));
    byId("footer").textContent = `ltecsi ${run.version}. Over the whole run, a point is the mean ` +
        `of ${run.whole.bin_ms} ms, and a column of a heat map that of ${run.whole.column_ms} ms. ` +
        "The SINR by RBG is that of one layer without precoding. A CQI is the first codeword's, " +
        "as the scheduler holds it.";
}

function draw() {
    const scrolled = scrollY; // the page is shorter while its charts are replaced
    drawCell();
    drawUe();
    drawBearerTable();
    drawReportTable();
    scrollTo(scrollX, scrolled);
}

function choose(changes) {
    Object.assign(chosen, changes);
    history.replaceState(null, "",
                         `#rnti=${run.ues[chosen.ue].rnti}&cell=${chosen.cell}&span=${chosen.span}`);
    byId("tip").hidden = true;
    draw();
}

function chooseUe(index) {
    const ue = run.ues[index];
    const isServed = ue.links.length === 0 || ue.links.some(link => link.cell === chosen.cell);
    byId(`ue-${chosen.ue}`)?.classList.remove("chosen");
    byId(`ue-${index}`)?.classList.add("chosen");
    choose({ue: index, cell: isServed ? chosen.cell : ue.cell});
}

function readAddress() {
    const given = new URLSearchParams(location.hash.slice(1));
    const ue = run.ues.find(({rnti}) => String(rnti) === given.get("rnti")) ??
        run.ues[run.links[0].ue];
    const cell = run.cells.findIndex((_, index) => String(index) === given.get("cell"));
    const span = ["whole", "close_up"].find(name => name === given.get("span")) ??
        (isCrowded() ? "whole" : "close_up");
    Object.assign(chosen, {ue: ue.index, cell: cell < 0 ? ue.cell : cell, span});
    drawUeTable();
    draw();
}

addEventListener("DOMContentLoaded", () => {
    loadRun();
    drawHeader();
    showSlices();
    readAddress();
    byId("filter").oninput = drawUeTable;
    addEventListener("hashchange", readAddress);
    addEventListener("resize", draw);
});
