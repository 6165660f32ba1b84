const ASK_AGAIN_MS = 20000;
const MANY_DOTS = 2000, SHADES = 65;  // An odd count has a shade for "no change".
const page = (window.snowtoolsPlots ??= { askedAt: -Infinity, loading: false });

async function install(zipped) {
  if (page.loading) return;
  page.loading = true;
  const stream = new Blob([zipped]).stream().pipeThrough(new DecompressionStream("gzip"));
  const code = new Blob([await new Response(stream).arrayBuffer()], { type: "text/javascript" });
  const script = Object.assign(document.createElement("script"), { src: URL.createObjectURL(code) });
  document.head.append(script);
}

// One plot asks the kernel for the library, and all wait for it.
async function library(model, alive) {
  while (!window.Plotly && alive()) {
    if (!page.loading && performance.now() - page.askedAt > ASK_AGAIN_MS) {
      page.askedAt = performance.now();
      model.send({ want: "library" });
    }
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
}

function nested(flat) {
  const whole = {};
  for (const [path, value] of Object.entries(flat)) {
    const keys = path.split(".");
    const parent = keys.slice(0, -1).reduce((level, key) => (level[key] ??= {}), whole);
    // plotly writes the zoom into the ranges that it is given.
    parent[keys.at(-1)] = keys.at(-1) === "range" ? [...value] : value;
  }
  return whole;
}

function traceOf(name, flat) {
  const { hover, ...trace } = nested(flat);
  const columns = Object.values(hover ?? {});
  if (columns.length) trace.customdata = Array.from(columns[0], (_, i) => columns.map((c) => c[i]));
  return { uid: name, ...trace };
}

// plotly makes an element of each dot, and takes a second to recolour thousands. So it gets such a
// trace without dots, for hovering and clicks, and one empty dot for the key; we draw the rest.
function withoutCrowd(trace) {
  const { color, size, opacity } = trace.marker ?? {};
  const alike = typeof size === "number" && typeof opacity !== "object";
  if (!(alike && color instanceof Float32Array && color.length > MANY_DOTS)) return [trace];
  const key = { x: [null], y: [null], mode: "markers", marker: { ...trace.marker, color: [0] } };
  return [{ ...trace, mode: "none", marker: {} }, { ...key, uid: `${trace.uid}Key`, crowd: trace }];
}

function shadeAt(scale, share) {
  const next = Math.max(1, scale.findIndex(([stop]) => stop >= share));
  const [[from, low], [to, high]] = scale.slice(next - 1);
  return `color-mix(in srgb, ${high} ${(100 * (share - from)) / (to - from)}%, ${low})`;
}

// One path for each shade, inside plotly's own layer so that it pans and zooms with the map.
function drawCrowds(plot) {
  const { xaxis, yaxis } = plot._fullLayout;
  plot.data.forEach(({ crowd, uid }, index) => {
    const layer = plot.querySelector(`.trace${uid}`);
    if (!crowd || !layer) return;
    const { color, cmin, cmax, size, opacity = 1 } = crowd.marker, outlines = Array(SHADES).fill("");
    color.forEach((value, i) => {
      const share = Math.min(1, Math.max(0, (value - cmin) / (cmax - cmin)));
      const dot = `M${xaxis.c2p(crowd.x[i])},${yaxis.c2p(crowd.y[i])}h0`;
      if (!Number.isNaN(share)) outlines[Math.round(share * (SHADES - 1))] += dot;
    });
    const scale = plot._fullData[index].marker.colorscale;
    const look = `stroke-width:${size};stroke-linecap:round;vector-effect:non-scaling-stroke`;
    const paths = outlines.map((d, shade) => [d, shadeAt(scale, shade / (SHADES - 1))])
      .sort(([a], [b]) => b.length - a.length)  // Rare shades are not buried.
      .map(([d, shade]) => `<path d="${d}" style="stroke:${shade};${look}"/>`);
    layer.querySelector(".st-crowd")?.remove();
    layer.insertAdjacentHTML("beforeend", `<g class="st-crowd" opacity="${opacity}">${paths.join("")}</g>`);
  });
}

function themed(layout, el) {
  const style = getComputedStyle(el);
  const axis = {
    gridcolor: "#8883", linecolor: "#888", zeroline: false, automargin: true,
    "title.standoff": 8, "title.font.size": 12, ticks: "outside", ticklen: 3, tickcolor: "#888",
  };
  return {
    "font.family": style.fontFamily, "font.size": 12, "font.color": style.color,
    paper_bgcolor: "#0000", plot_bgcolor: "#0000", margin: { l: 0, r: 20, t: 24, b: 4 },
    "legend.orientation": "h", "legend.x": 0, "legend.font.size": 11,
    "legend.y": 1, "legend.yanchor": "bottom",
    "modebar.bgcolor": "#0000", "modebar.color": "#888", "modebar.activecolor": "#0072B2",
    "modebar.orientation": "v", "hoverlabel.bgcolor": "#fff", "hoverlabel.font.color": "#111",
    ...Object.fromEntries(["xaxis", "yaxis"].flatMap((name) =>
      Object.entries(axis).map(([key, value]) => [`${name}.${key}`, value]))),
    ...layout, width: el.clientWidth, height: el.clientHeight,
  };
}

// plotly reports clicks on points only.
function reportClicksAnywhere(plot, model) {
  plot.addEventListener("pointerdown", (down) => {
    if (down.button !== 0 || !down.target.classList.contains("nsewdrag")) return;
    document.addEventListener("pointerup", (up) => {
      if (Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) > 4) return;
      const box = plot.querySelector(".nsewdrag").getBoundingClientRect();
      const along = ([low, high], share) => low + share * (high - low);
      model.send({
        x: along(plot.layout.xaxis.range, (down.clientX - box.left) / box.width),
        y: along(plot.layout.yaxis.range, (box.bottom - down.clientY) / box.height),
      });
    }, { once: true });
  });
}

function reportClicksOnPoints(plot, model) {
  plot.on("plotly_click", ({ points: [point], event }) => model.send({
    x: point.x ?? null, y: point.y ?? null,  // A filled area has neither.
    trace: point.data.uid, point: point.pointIndex, shift: !!event.shiftKey,
  }));
}

export default {
  render({ model, el }) {
    const plot = el.appendChild(document.createElement("div"));
    plot.style.position = "absolute";  // Its size follows its frame's, never the reverse.
    el.setAttribute("role", "figure");
    el.setAttribute("aria-label", model.get("label"));
    let parts = {}, alive = true, queued = false, drawn = 0, home = null;

    async function draw() {
      if (queued) return;
      queued = true;
      await library(model, () => alive);
      await new Promise(requestAnimationFrame);
      queued = false;
      const { layout, ...traces } = parts;
      if (!alive || !layout || !el.clientWidth || !el.clientHeight) return;
      const isMap = layout.dragmode === "pan";
      home ??= {
        name: "Reset the view", icon: Plotly.Icons.home,
        click: () => Plotly.relayout(plot, Object.fromEntries(["xaxis", "yaxis"].map((axis) => {
          const range = parts.layout[`${axis}.range`];
          return range ? [`${axis}.range`, [...range]] : [`${axis}.autorange`, true];
        }))),
      };
      await Plotly.react(
        plot,
        Object.entries(traces).flatMap(([name, flat]) => withoutCrowd(traceOf(name, flat))),
        nested(themed(layout, el)),
        {
          // The buttons are listed, since plotly's own include one that uploads the figure.
          modeBarButtons: [[...(isMap ? [] : ["zoom2d", "pan2d"]), "zoomIn2d", "zoomOut2d", home]],
          displaylogo: false, scrollZoom: isMap, doubleClick: isMap ? false : "autosize",
          typesetMath: false, showTips: false, ...(isMap && { displayModeBar: true }),
        },
      );
      if (!alive) return;  // A purged plot takes no listeners.
      if (!drawn) {
        (model.get("anywhere") ? reportClicksAnywhere : reportClicksOnPoints)(plot, model);
        plot.on("plotly_afterplot", () => drawCrowds(plot));
        drawCrowds(plot);
      }
      el.dataset.drawn = ++drawn;
    }

    model.on("msg:custom", (message, buffers) => {
      if (message.library) return install(buffers[0]);
      parts = Object.fromEntries(message.parts.map((name) => [name, parts[name] ?? {}]));
      for (const [name, key, value] of message.changed) {
        if (value === null) delete parts[name][key];
        else parts[name][key] = value;
      }
      message.arrays.forEach(([name, key], i) => {
        const { buffer, byteOffset, byteLength } = buffers[i];
        parts[name][key] = new Float32Array(buffer.slice(byteOffset, byteOffset + byteLength));
      });
      draw();
    });
    const watcher = new ResizeObserver(draw);
    watcher.observe(el);
    model.send({ want: "figure" });
    return () => {
      alive = false;
      watcher.disconnect();
      window.Plotly?.purge(plot);
    };
  },
};
