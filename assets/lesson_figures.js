// Reading and reshaping the server's figures (epidash/ui/figure.py) for Present, guesses and worksheets.
(() => {
  const E = (window.epidash ??= {});
  const RETRY_MS = 1500;
  const MOST_TRIES = 8;
  const UNIT = /\([^(]*\)$/; // At the end of an axis's title.

  // "burden.2" is the second figure of the panel "burden", and "" the first of the page.
  E.plotParts = (plot) => {
    const [, id, figure = 1] = plot.match(/^(.*?)(?:\.([2-9]))?$/);
    return { id, index: figure - 1 };
  };

  // For panels as [id, title], their plots as choices. A second plot is known once this page has drawn it.
  E.plotChoices = (panels, isHere = true) =>
    panels.flatMap(([id, title]) => {
      const count = (isHere && E.store.panels[id]?.content?.figures.length) || 1;
      return Array.from({ length: count }, (_, index) => (index ? [`${id}.${index + 1}`, `${title}, plot ${index + 1}`] : [id, title]));
    });

  // A plot of any page in any state, apart from what this page shows: {figure, content}, or {error}.
  E.fetchPlot = async (page, { params, view, options }, plot) => {
    const { id, index } = E.plotParts(plot);
    const ask = { page, params, options, view: { ...view, lesson: 0 }, extra: page === E.store.spec.name ? E.store.extra : null, panels: [id] };
    for (let tries = 1; ; tries++) {
      const reply = await E.call("slow", ask);
      const { content, error, busy } = reply.panels?.[id] ?? reply;
      if (content) return { content, figure: content.figures[index] ?? content.figures[0] };
      if (!busy || tries === MOST_TRIES) return { error: error?.message ?? busy ?? "This scenario does not have that plot." };
      await new Promise((done) => setTimeout(done, RETRY_MS));
    }
  };

  E.numbersOf = (array) => {
    if (!array?.bdata) return Array.from(array ?? []);
    const bytes = Uint8Array.from(atob(array.bdata), (letter) => letter.charCodeAt(0));
    return Array.from(new (array.dtype === "f8" ? Float64Array : Float32Array)(bytes.buffer));
  };

  // A trace's points in the model's units.
  E.pointsOf = (trace, { layout }) => {
    const [x, y] = [trace.x, trace.y].map((values, index) => {
      const { offset, scale } = layout.meta.axes[index];
      return E.numbersOf(values).map((shown) => (shown - offset) / scale);
    });
    return { x, y };
  };

  // The labelled curves of a figure's first row that run from left to right, solid and bold ones first.
  E.curvesOf = (figure) =>
    figure.data
      .filter((trace) => trace.mode === "lines" && trace.yaxis === "y" && trace.name)
      .filter((trace) => E.numbersOf(trace.x).every((x, i, all) => all.length > 2 && !(x < all[i - 1])))
      .sort((a, b) => (b.line.dash === "solid") - (a.line.dash === "solid") || b.line.width - a.line.width);

  E.labelOf = (trace, { layout }) => layout.meta.legend.find(({ group }) => group === trace.legendgroup)?.label ?? "";

  // The value of `ys` at `x`, where `xs` rise.
  E.between = (xs, ys, x) => {
    const after = xs.findIndex((other) => other >= x);
    if (after <= 0) return ys.at(after);
    return ys[after - 1] + ((ys[after] - ys[after - 1]) * (x - xs[after - 1])) / (xs[after] - xs[after - 1]);
  };

  // Whether a figure runs along the page's time axis, which is that of its first plot.
  E.isTimeSeries = (figure, first) =>
    Boolean(figure?.layout.xaxis && first) && JSON.stringify(figure.layout.meta.axes[0]) === JSON.stringify(first.layout.meta.axes[0]);

  const roundedUp = (value) => {
    const power = 10 ** Math.floor(Math.log10(value));
    return power * [1, 1.5, 2, 3, 4, 5, 6, 8, 10].find((factor) => factor * power >= value);
  };

  // An axis's ends as Plotly's shown values (their logarithms on a log axis), with room for all `values`.
  const spanOf = (axis, values, room) => {
    if (axis.range) return axis.range.map((end) => (typeof end === "string" ? Date.parse(`${end.replace(" ", "T")}Z`) : end));
    const finite = values.filter(Number.isFinite);
    const [low, high] = [finite.reduce((a, b) => Math.min(a, b), Infinity), finite.reduce((a, b) => Math.max(a, b), -Infinity)];
    if (!(low <= high)) return [0, 1];
    if (!room) return [low, high > low ? high : low + 1];
    return [low < 0 ? -roundedUp(-room * low) : 0, 1.04 * (high > 0 ? roundedUp(room * high) : 1)]; // The top tick stays clear of the title.
  };

  // A level such as a capacity helps to guess. One that the step moves would tell the answer.
  const unmovedLevels = (after, before) => {
    const isLevel = (trace) => new Set(E.numbersOf(trace.y)).size === 1;
    const levelsOf = (figure) => [
      ...figure.layout.shapes.filter((shape) => shape.type === "line" && shape.yref === "y" && shape.name),
      ...E.curvesOf(figure).filter(isLevel).map(({ y, line, name, legendgroup }) => {
        const [level] = E.numbersOf(y);
        return { type: "line", xref: "paper", x0: 0, x1: 1, yref: "y", y0: level, y1: level, line, name, legendgroup };
      }),
    ];
    const earlier = levelsOf(before);
    return levelsOf(after).filter(({ name, y0 }) => earlier.some((other) => other.name === name && other.y0 === y0));
  };

  const continues = (curve, old) => {
    const [x, y, oldX, oldY] = [curve.x, curve.y, old.x, old.y].map(E.numbersOf);
    return oldX.at(-1) < x.at(-1) && oldX.every((at, i) => Math.abs(E.between(x, y, at) - oldY[i]) <= 0.02 * Math.abs(oldY[i]));
  };

  // Empty axes on which to guess a curve of `after`, with the same curve of `before` in grey if there is one.
  // `at(axis, share)` is the model's value a share of the way along an axis. Null where there are no axes.
  // `name` picks one of its `choices` of curve. `soFar` is the point from which the guess goes on, if there is one.
  E.blankOf = (after, before, name) => {
    if (!after?.layout.xaxis) return null;
    const { meta, xaxis, yaxis } = after.layout;
    const isAlike = (index) => before?.layout.meta.axes[index].title === meta.axes[index].title;
    const comparable = isAlike(0) && before.layout.xaxis?.type === xaxis.type && before.layout.meta.axes[1].title.match(UNIT)?.[0] === meta.axes[1].title.match(UNIT)?.[0];
    const [curves, earlier] = [E.curvesOf(after), comparable ? E.curvesOf(before) : []];
    const wasThere = (trace) => earlier.some((other) => other.name === trace.name && other.y.bdata === trace.y.bdata);
    const curve = curves.find((trace) => trace.name === name) ?? curves.find((trace) => !wasThere(trace)) ?? curves[0];
    const old = curve && (earlier.find((trace) => trace.name === curve.name) ?? (isAlike(1) ? earlier[0] : null));
    const traces = curve ? [curve, old ?? []].flat() : after.data.filter((trace) => (trace.yaxis ?? "y") === "y");
    const spans = [spanOf(xaxis, traces.flatMap((trace) => E.numbersOf(trace.x))), spanOf(yaxis, traces.flatMap((trace) => E.numbersOf(trace.y)), 1.25)];
    const shapes = comparable ? unmovedLevels(after, before).filter((shape) => shape.name !== curve?.name) : [];
    const levels = meta.legend.filter(({ group }) => shapes.some((shape) => shape.legendgroup === group));
    const goesOn = old && continues(curve, old);
    const grey = { label: goesOn ? "So far" : "Before the change", group: "before", kind: "line", colour: "#7B8794" };
    const figure = {
      data: [{ type: "scatter", mode: "lines", x: old?.x ?? [], y: old?.y ?? [], name: grey.label, legendgroup: grey.group, line: { color: grey.colour, width: 2 }, hoverinfo: "skip" }],
      layout: {
        xaxis: { ...xaxis, anchor: "y", range: xaxis.range ?? spans[0], fixedrange: true },
        yaxis: { ...yaxis, domain: [0, 1], range: yaxis.range ?? spans[1], fixedrange: true },
        shapes,
        hovermode: false,
        uirevision: `blank ${spans}`,
        meta: { height: meta.height, axes: meta.axes.slice(0, 2), legend: old ? [grey, ...levels] : levels, handles: [], isBlank: true },
      },
    };
    const at = (index, share) => {
      const place = spans[index][0] + share * (spans[index][1] - spans[index][0]);
      return (([xaxis, yaxis][index].type === "log" ? 10 ** place : place) - meta.axes[index].offset) / meta.axes[index].scale;
    };
    const shareOf = (index) => {
      const shown = E.numbersOf([old.x, old.y][index]).at(-1);
      return (([xaxis, yaxis][index].type === "log" ? Math.log10(shown) : shown) - spans[index][0]) / (spans[index][1] - spans[index][0]);
    };
    const choices = [...new Map(curves.map((trace) => [trace.name, E.labelOf(trace, after)]))].filter(([, label]) => label);
    return { figure, at, choices, soFar: goesOn ? [0, 1].map(shareOf) : null, curve: curve && { name: curve.name, label: E.labelOf(curve, after) } };
  };

  // Stacked plots keep room for the titles between them, at any height and size of type.
  E.restacked = (figure, height, fontSize) => {
    const rows = Object.keys(figure.layout).filter((key) => /^yaxis\d*$/.test(key)).sort();
    if (rows.length < 2) return figure;
    const gap = Math.min(0.2, (1.8 * fontSize + 10) / (height - 4.6 * fontSize - 14));
    const sizes = rows.map((row) => figure.layout[row].domain[1] - figure.layout[row].domain[0]);
    const unit = (1 - gap * (rows.length - 1)) / sizes.reduce((sum, size) => sum + size);
    const layout = { ...figure.layout };
    let top = 1;
    rows.forEach((row, index) => {
      layout[row] = { ...layout[row], domain: [Math.max(0, top - unit * sizes[index]), top] };
      top -= unit * sizes[index] + gap;
    });
    return { ...figure, layout };
  };
})();
