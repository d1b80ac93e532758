// Axes, lines, heat maps and tooltips on a canvas.

const INK = "#1c2430", FAINT = "#5b6676", GRID = "#e6e9ef";
const TRUE_COLOUR = "#1c2430", CQI_COLOUR = "#1f77d0", MCS_COLOUR = "#e8710a";
const BAD_COLOUR = "#c62828", GOOD_COLOUR = "#2e8b57";
const MARGIN = {left: 44, right: 10, top: 5, bottom: 5, axis: 14};

// Round values from low to high, about `count` of them, and at least `finest` apart.
function ticks(low, high, count, finest = 0) {
    const rough = Math.max((high - low) / count, finest);
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough * 0.999);
    const values = [];
    for (let i = Math.ceil(low / step - 1e-9); i * step <= high + step * 1e-9; i++) {
        values.push(Number((i * step).toPrecision(12)));
    }
    return values;
}

function extent(values, leastWidth) {
    const known = values.filter(isNumber).sort((a, b) => a - b);
    const [low, high] = known.length ? [known[0], known[known.length - 1]] : [0, 0];
    const pad = Math.max((leastWidth - (high - low)) / 2, (high - low) * 0.04);
    return [low - pad, high + pad];
}

const fromZero = (values, least) => [0, Math.max(least, ...values.filter(isNumber)) * 1.05];

function showTip(event, text) {
    const tip = byId("tip");
    tip.hidden = !text;
    tip.textContent = text || "";
    const flipped = event.clientX + tip.offsetWidth + 30 > innerWidth;
    tip.style.left = `${event.clientX + (flipped ? -tip.offsetWidth - 12 : 14)}px`;
    tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
}

const legendKey = (colour, label) => element("span", {}, swatch(colour), label);

class Chart {
    // x and y are [low, high]. `below` is the room for labels under the plot.
    constructor(parent, {title, legend = [], height, x, y, below = 0}) {
        this.canvas = element("canvas", {role: "img", ariaLabel: title});
        const caption = element("figcaption", {}, element("b", {}, title), ...legend);
        parent.append(element("figure", {}, caption, this.canvas));
        const width = parent.clientWidth, full = MARGIN.top + height + MARGIN.bottom + below;
        this.canvas.width = Math.round(width * devicePixelRatio);
        this.canvas.height = Math.round(full * devicePixelRatio);
        this.canvas.style.height = `${full}px`;
        this.pen = this.canvas.getContext("2d");
        this.pen.scale(devicePixelRatio, devicePixelRatio);
        this.pen.font = "11px system-ui, sans-serif";
        Object.assign(this, {x, y, height, width: width - MARGIN.left - MARGIN.right});
    }

    toX(x) {
        return MARGIN.left + (x - this.x[0]) / (this.x[1] - this.x[0]) * this.width;
    }

    toY(y) {
        return MARGIN.top + (this.y[1] - y) / (this.y[1] - this.y[0]) * this.height;
    }

    text(text, left, top, align = "center", colour = FAINT) {
        Object.assign(this.pen, {fillStyle: colour, textAlign: align, textBaseline: "middle"});
        this.pen.fillText(text, left, top);
    }

    // Edges fall on device pixels, so that neighbours leave no seam.
    box(x0, x1, y0, y1, colour) {
        const snap = value => Math.round(value * devicePixelRatio) / devicePixelRatio;
        const left = snap(this.toX(x0)), top = snap(this.toY(y1));
        this.pen.fillStyle = colour;
        this.pen.fillRect(left, top, snap(this.toX(x1)) - left, snap(this.toY(y0)) - top);
    }

    dot(x, y, radius, colour) {
        this.pen.fillStyle = colour;
        this.pen.beginPath();
        this.pen.arc(this.toX(x), this.toY(y), radius, 0, 2 * Math.PI);
        this.pen.fill();
    }

    // A point without neighbours shows as a dot.
    line(points, colour, {width = 1.3, dash = []} = {}) {
        const known = i => isNumber(points[i]?.[1]);
        Object.assign(this.pen, {strokeStyle: colour, lineWidth: width, lineJoin: "round"});
        this.pen.setLineDash(dash);
        this.pen.beginPath();
        points.forEach(([x, y], i) => {
            if (known(i)) {
                this.pen[known(i - 1) ? "lineTo" : "moveTo"](this.toX(x), this.toY(y));
            }
        });
        this.pen.stroke();
        points.forEach(([x, y], i) => {
            if (known(i) && !known(i - 1) && !known(i + 1)) {
                this.dot(x, y, 1.6, colour);
            }
        });
    }

    level(y, colour, dash) {
        this.line([[this.x[0], y], [this.x[1], y]], colour, {width: 1, dash});
    }

    yAxis(finest = 0) {
        for (const y of ticks(...this.y, Math.max(2.5, this.height / 22), finest)) {
            this.level(y, GRID);
            this.text(y, MARGIN.left - 6, this.toY(y), "right");
        }
    }

    rbgAxis() {
        for (const rbg of ticks(0, this.y[1] - 1, this.height / 16, 1)) {
            this.text(rbg, MARGIN.left - 6, this.toY(rbg + 0.5), "right");
        }
    }

    // x is in subframes.
    timeAxis() {
        const top = this.toY(this.y[0]), inSeconds = this.x[1] - this.x[0] > 1000;
        for (const x of ticks(...this.x, this.width / 80, 1)) {
            const align = this.toX(x) > MARGIN.left + this.width - 20 ? "right" : "center";
            this.pen.fillStyle = FAINT;
            this.pen.fillRect(Math.round(this.toX(x)), top, 1, 3);
            this.text(inSeconds ? `${x / 1000} s` : `${x} ms`, this.toX(x), top + 11, align);
        }
    }

    pointAt(event) {
        const across = (event.offsetX - MARGIN.left) / this.width;
        const up = 1 - (event.offsetY - MARGIN.top) / this.height;
        return across >= 0 && across < 1 && up >= 0 && up < 1 &&
            [this.x[0] + across * (this.x[1] - this.x[0]), this.y[0] + up * (this.y[1] - this.y[0])];
    }

    onHover(describe) {
        this.canvas.onpointermove = event => {
            const point = this.pointAt(event);
            showTip(event, point && describe(...point));
        };
        this.canvas.onpointerleave = event => showTip(event, "");
    }

    // `ueAt` gives the index of the UE at a point, if there is one.
    choosesUe(ueAt) {
        this.canvas.style.cursor = "pointer";
        this.canvas.onclick = event => {
            const point = this.pointAt(event), ue = point ? ueAt(...point) : undefined;
            if (ue !== undefined) {
                chooseUe(ue);
            }
        };
    }
}

// The start and the end of a bin that is `width` subframes wide.
function binEdges(span, bin, width = span.bin_ms) {
    return [span.start + bin * width, Math.min(span.end, span.start + (bin + 1) * width)];
}

const binAt = (span, x, width = span.bin_ms) => Math.floor((x - span.start) / width);

function binLabel(span, bin, width = span.bin_ms) {
    const [start, end] = binEdges(span, bin, width);
    return end - start === 1 ? `TTI ${start} (SFN ${Math.floor(start / 10) % 1024}.${start % 10})`
                             : `${start / 1000} to ${end / 1000} s`;
}

// Each series is {label, colour, values}, drawn as a line or with `bars`.
function timeChart(parent, span, {title, height, y, finest, series, mark, last}) {
    const legend = series.length > 1 ? series.map(one => legendKey(one.colour, one.label)) : [];
    if (mark) {
        legend.push(element("span", {className: "note"}, `╌ ${mark.label}`));
    }
    const chart = new Chart(parent, {title, legend, height, x: [span.start, span.end], y,
                                     below: last ? MARGIN.axis : 0});
    chart.yAxis(finest);
    for (const {values, colour, bars} of series) {
        if (bars) {
            values.forEach((value, bin) => chart.box(...binEdges(span, bin), 0, value, colour));
        } else {
            const middle = ([start, end]) => (start + end) / 2;
            chart.line(values.map((value, bin) => [middle(binEdges(span, bin)), value]), colour);
        }
    }
    if (mark) {
        chart.level(mark.value, INK, [4, 3]);
    }
    if (last) {
        chart.timeAxis();
    }
    chart.onHover(x => [binLabel(span, binAt(span, x)),
        ...series.map(one => `${one.label}: ${brief(one.values[binAt(span, x)])}`)].join("\n"));
}

// Dark to bright, so that it also reads in grey and to the colour-blind.
const RAMP = [[48, 18, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];

function rampColour(share) {
    const at = Math.min(Math.max(share, 0), 0.9999) * (RAMP.length - 1), stop = Math.floor(at);
    const mixed = RAMP[stop].map((low, i) => low + (at - stop) * (RAMP[stop + 1][i] - low));
    return `rgb(${mixed.map(Math.round)})`;
}

// `values` run RBG by RBG.
function heatMap(parent, span, {title, unit, nRbgs, values, range: [low, high], keys = []}) {
    const ramp = swatch(`linear-gradient(90deg, ${RAMP.map(stop => `rgb(${stop})`)})`);
    ramp.classList.add("ramp");
    const legend = [...keys, element("span", {}, String(low), ramp, `${high}${unit}`)];
    const chart = new Chart(parent, {title, legend, height: 100, x: [span.start, span.end],
                                     y: [0, nRbgs]});
    const nColumns = values.length / nRbgs;
    values.forEach((value, i) => {
        const rbg = Math.floor(i / nColumns);
        chart.box(...binEdges(span, i % nColumns, span.column_ms), rbg, rbg + 1,
                  isNumber(value) ? rampColour((value - low) / (high - low)) : GRID);
    });
    chart.rbgAxis();
    chart.onHover((x, y) => {
        const column = binAt(span, x, span.column_ms), rbg = Math.floor(y);
        return `${binLabel(span, column, span.column_ms)}\n` +
            `RBG ${rbg}: ${brief(values[rbg * nColumns + column])}${unit}`;
    });
    return chart;
}
