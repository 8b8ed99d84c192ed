// Draws a figure of epidash/ui/figure.py, with its legend, its draggable lines and clicks.
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;
  const CONFIG = { displayModeBar: false, doubleClick: false, showTips: false, showAxisDragHandles: false };
  const DASHES = { dash: "6 3", dot: "2 3", dashdot: "7 2 2 2", longdash: "10 3" };
  const SYMBOLS = {
    circle: "M6.5 7a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0",
    square: "M7 3h8v8h-8z",
    diamond: "M11 1.5l5.5 5.5-5.5 5.5-5.5-5.5z",
    star: "M11 1l1.6 4.3h4.6l-3.7 2.8 1.4 4.5-3.9-2.7-3.9 2.7 1.4-4.5-3.7-2.8h4.6z",
    x: "M7 1.5l4 4 4-4 1.5 1.5-4 4 4 4-1.5 1.5-4-4-4 4-1.5-1.5 4-4-4-4z",
    area: "M2 1h18v12h-18z",
  };

  const LABEL_PAUSE_MS = 110; // During a drag the labels follow this often, and never hold up a frame.
  const slack = (event) => (event.pointerType === "mouse" ? 3 : 10); // How far a click or a tap may slip, in pixels.

  let fontFamily;

  const Swatch = ({ kind, colour, dash, hollow }) =>
    h("svg", { viewBox: "0 0 22 14", "aria-hidden": true },
      kind === "line"
        ? h("path", { d: "M0 7h22", stroke: colour, strokeWidth: 2.5, strokeDasharray: DASHES[dash] })
        : h("path", { d: SYMBOLS[kind], fill: hollow ? "#fff" : colour, stroke: kind === "area" ? "#aab3bd" : colour, strokeWidth: hollow ? 2 : 0.5 }));

  const layoutFor = (figure, width, { hidden, zoomed, clickable, height, fontSize }) => {
    const { mode } = document.documentElement.dataset;
    const large = mode === "present" && width > 500;
    const layout = structuredClone(figure.layout);
    const size = fontSize ?? (large ? 18 : width < 420 || mode === "brief" ? 11 : 12.5);
    if (layout.xaxis) layout.xaxis.title.font = { size };
    layout.shapes?.forEach((shape) => (shape.visible = !hidden.includes(shape.legendgroup)));
    return {
      margin: { l: size * 3 + 14, r: size * 1.6, t: size + 14, b: size * (layout.xaxis?.title.text || layout.xaxis?.type === "date" ? 3.6 : 2.4) },
      font: { family: (fontFamily ??= getComputedStyle(document.body).fontFamily), size, color: "#3e4c59" },
      hoverlabel: { bgcolor: "#fff", namelength: -1 },
      // A finger has to be able to scroll past a plot.
      ...(!layout.scene && { dragmode: clickable || matchMedia("(pointer: coarse)").matches ? false : "zoom" }),
      ...layout,
      width,
      height: height || layout.meta.height * (large ? 1.1 : mode === "brief" ? 0.8 : 1),
      showlegend: false,
      uirevision: `${layout.uirevision} ${zoomed}`,
    };
  };

  // Plotly has no public way between pixels and data, so these two read its layout.
  const valueAt = (div, event, index) => {
    const axis = div._fullLayout[index ? "yaxis" : "xaxis"];
    const box = div.getBoundingClientRect();
    const pixel = (index ? event.clientY - box.top : event.clientX - box.left) - axis._offset;
    const { offset, scale } = div.layout.meta.axes[index];
    const shown = axis.p2c(pixel);
    return { shown, value: (shown - offset) / scale, inside: pixel >= 0 && pixel <= axis._length };
  };

  const placeOverlays = (div) => {
    const { handles = [], axes } = div.layout.meta;
    const { xaxis, font, _size: size } = div._fullLayout;
    div.parentNode.querySelectorAll(".axis-title").forEach((element, i) => {
      const top = div._fullLayout[i ? `yaxis${i + 1}` : "yaxis"]._offset;
      Object.assign(element.style, { left: `${size.l - 38}px`, top: `${top - 7}px`, fontSize: `${font.size}px`, visibility: "visible" });
    });
    div.parentNode.querySelectorAll(".handle").forEach((element, i) => {
      const pixel = handles[i] ? xaxis.c2p(axes[0].offset + axes[0].scale * handles[i].x) : -1;
      const visibility = pixel >= 0 && pixel <= xaxis._length + 1 ? "visible" : "hidden";
      Object.assign(element.style, { left: `${xaxis._offset + pixel}px`, top: `${size.t}px`, height: `${size.h}px`, visibility });
      element.dataset.left = handles[i]?.left ? pixel > 40 : xaxis._length - pixel < 40;
    });
    E.drawArrows(div);
    div.dispatchEvent(new Event("epidash:drawn", { bubbles: true }));
  };

  const Handle = ({ handle: { param, label, low, high, step, origin }, plot }) => {
    const drag = React.useRef({}).current;
    const move = (event) => {
      const { value, shown } = valueAt(plot.current, event, 0);
      // The peak is often right under the line, so the tooltip has to work there too.
      if (!event.currentTarget.hasPointerCapture(event.pointerId)) return Plotly.Fx.hover(plot.current, { xval: shown }, "xy");
      drag.begun ||= Math.abs(event.clientX - drag.from) > slack(event);
      if (!drag.begun) return undefined;
      const rounded = Number((Math.round((value - origin) / step) * step).toPrecision(10));
      const set = () => E.setParam(param, Math.min(high - origin, Math.max(low - origin, rounded)));
      return drag.undoable ? set() : (drag.undoable = E.undoable("Undo the drag", set));
    };
    const grab = (event) => {
      document.activeElement?.blur();
      Object.assign(drag, { from: event.clientX, begun: false, undoable: false });
      if (event.pointerType === "mouse") Plotly.Fx.unhover(plot.current);
      else Plotly.Fx.hover(plot.current, { xval: valueAt(plot.current, event, 0).shown }, "xy");
      event.currentTarget.setPointerCapture(event.pointerId);
    };
    return h("div", { className: "handle", "data-param": param, "aria-hidden": true, onPointerDown: grab, onPointerMove: move, onPointerLeave: (event) => (event.pointerType === "mouse" || drag.begun) && Plotly.Fx.unhover(plot.current) },
      label && h("span", null, label));
  };

  const Tapped = ({ x, y, plot, onUse }) => {
    const frame = E.plotFrame(plot.current);
    return h(React.Fragment, null,
      h("span", { className: "tapped", style: { left: frame.x(x), top: frame.y(y) } }),
      h(E.Button, { label: "Use this point", kind: "use-point primary", onClick: onUse }));
  };

  // `height` and `fontSize` are in pixels, and `children` lie on the plot. Each redraw sends an "epidash:drawn" event.
  E.Plot = ({ figure, title, onClick, height: ownHeight, fontSize, children }) => {
    const plot = React.useRef();
    const live = React.useRef({}).current;
    const [hidden, hide] = React.useState([]);
    const [zoom, setZoom] = React.useState({ count: 0, on: false });
    const [tapped, setTapped] = React.useState(null);
    const mode = E.useStore((s) => s.view.mode);
    const library = E.usePlotly();
    const { legend = [], handles = [], axes = [], height } = figure.layout.meta;

    const drawn = (div) => {
      if (!div.isConnected) return;
      placeOverlays(div);
      const frame = [live.width, div.layout.height, axes.map((axis) => axis.title), zoom.count, legend.length, hidden].join();
      if (frame !== live.frame) E.placeLabels(div, true);
      else div.labelsDue ??= setTimeout(() => ((div.labelsDue = null), E.placeLabels(div)), LABEL_PAUSE_MS);
      live.frame = frame;
    };
    live.draw = () => {
      const div = plot.current;
      if (!div || !live.width || !window.Plotly) return;
      const data = figure.data.map((trace) => ({ ...trace, visible: !hidden.includes(trace.legendgroup) }));
      const isNew = !div.layout;
      const layout = layoutFor(figure, live.width, { hidden, zoomed: zoom.count, clickable: Boolean(onClick), height: ownHeight, fontSize });
      Plotly.react(div, data, layout, CONFIG).then(() => drawn(div));
      if (!isNew) return;
      div.on("plotly_relayout", (change) => {
        placeOverlays(div);
        E.placeLabels(div, true);
        if (Object.keys(change).some((key) => key.includes("range"))) setZoom((old) => ({ ...old, on: true }));
      });
      ["plotly_hover", "plotly_unhover"].forEach((type) => div.on(type, () => E.clearTooltip(div)));
    };
    React.useLayoutEffect(() => {
      const div = plot.current;
      const measure = () => {
        const width = div.parentNode.clientWidth;
        if (width !== live.width) (live.width = width), live.draw();
      };
      const sizes = new ResizeObserver(measure);
      sizes.observe(div.parentNode);
      addEventListener("epidash:resize", measure);
      return () => {
        sizes.disconnect();
        clearTimeout(div.labelsDue);
        removeEventListener("epidash:resize", measure);
        window.Plotly?.purge(div);
      };
    }, []);
    React.useLayoutEffect(() => live.draw(), [figure, hidden, zoom.count, mode, ownHeight, fontSize, library]);

    // Plotly covers the page while a button is down, so the release is caught on the window.
    const press = (down) => {
      const listening = new AbortController();
      const release = (up) => {
        listening.abort();
        if (up.type === "pointercancel" || Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) > 2 * slack(up)) return;
        const [x, y] = [0, 1].map((index) => valueAt(plot.current, up, index));
        // A finger has no other way to read a value, so its tap only offers the change.
        if (up.pointerType !== "mouse") setTapped(x.inside && y.inside ? { x: x.value, y: y.value, figure } : null);
        else if (x.inside && y.inside) onClick(x.value, y.value);
      };
      if (down.button === 0) ["pointerup", "pointercancel"].forEach((type) => addEventListener(type, release, listening));
    };
    const toggle = (group) => hide(hidden.includes(group) ? hidden.filter((other) => other !== group) : [...hidden, group]);

    return h("div", { className: "figure" },
      h("div", { className: "plot-area", style: { "--height": `${ownHeight ?? height}px` } },
        h("div", { ref: plot, role: "img", "aria-label": `Plot: ${E.bare(title)}`, "data-clickable": Boolean(onClick), onPointerDown: onClick && press }),
        figure.layout.yaxis && axes.slice(1).map((axis, key) => h("span", { key, className: "axis-title" }, E.rich(axis.title))),
        handles.map((handle) => h(Handle, { key: handle.param, handle, plot })),
        children,
        library !== "ready" && h(E.PlotlyMissing, { status: library }),
        zoom.on && h(E.Button, { label: "Reset zoom", kind: "unzoom", onClick: () => setZoom({ count: zoom.count + 1, on: false }) })),
      tapped?.figure === figure && h(Tapped, { ...tapped, plot, onUse: () => (setTapped(null), onClick(tapped.x, tapped.y)) }),
      h("div", { className: "legend" },
        legend.map((entry, key) =>
          h("button", { key, type: "button", "aria-pressed": !hidden.includes(entry.group), onClick: () => toggle(entry.group) },
            h(Swatch, entry), h("span", null, E.rich(entry.label))))));
  };
})();
