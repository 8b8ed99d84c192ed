// Draw your guess: a curve sketched before the reveal, by pointer or with four sliders, and then set beside the model's.
//
// A guess is {heights, x, y}: a share of the axis for each column that was drawn over, and the same in the model's units.
// It also has the name of the `curve` that it is for, and the `top` of the axis on which it was drawn.
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;
  const COLUMNS = 121;
  const KEY = { label: "Your guess", group: "guess", kind: "line", colour: "#AA2277", dash: "dash" };
  const SHAPE = { place: 50, height: 50, width: 25, end: 0 };
  const within = (share) => Math.min(1, Math.max(0, share));

  const guessOf = (heights, { at, curve }) => {
    const drawn = heights.map((_, column) => column).filter((column) => heights[column] !== null);
    return { heights, curve: curve.name, top: at(1, 1), x: drawn.map((column) => at(0, column / (COLUMNS - 1))), y: drawn.map((column) => at(1, heights[column])) };
  };

  const guessedIn = (figure, guess) => E.curvesOf(figure).find(({ name }) => name === guess.curve);

  // `isClose` keeps the axis that the guess was drawn on, where higher curves would flatten the comparison.
  E.withGuess = (figure, guess, isClose) => {
    const { meta, yaxis } = figure.layout;
    if (!guess?.x.length || !(meta.isBlank || guessedIn(figure, guess))) return figure;
    const [x, y] = [guess.x, guess.y].map((values, index) => values.map((value) => meta.axes[index].offset + meta.axes[index].scale * value));
    const trace = { type: "scatter", mode: "lines", yaxis: "y", x, y, name: KEY.label, legendgroup: KEY.group, line: { color: KEY.colour, width: 4, dash: KEY.dash }, hoverinfo: "skip" };
    const isLog = yaxis.type === "log";
    let range = yaxis.range && [yaxis.range[0], Math.max(yaxis.range[1], ...(isLog ? y.map(Math.log10) : y))];
    if (isClose && !isLog && !range) {
      const highest = (curve) => E.numbersOf(curve.y).reduce((most, value) => (value > most ? value : most), 0);
      const top = Math.max(meta.axes[1].offset + meta.axes[1].scale * guess.top, 1.1 * highest(guessedIn(figure, guess)));
      if (E.curvesOf(figure).some((curve) => highest(curve) > 2 * top)) range = [0, top];
    }
    return { data: [...figure.data, trace], layout: { ...figure.layout, yaxis: { ...yaxis, range, ...(range && { autorange: false }) }, meta: { ...meta, legend: [...meta.legend, KEY] } } };
  };

  const topOf = ({ x, y }) => {
    const index = y.reduce((best, value, i) => (value > y[best] || Number.isNaN(y[best]) ? i : best), 0);
    return { x: x[index], y: y[index], isPeak: y[index] > y[0] && y[index] > y.at(-1) };
  };
  const about = (value) => Number(value.toPrecision(2)).toLocaleString("en-US");

  // How the guess compares, in words: for those who cannot see the plot, and for the room.
  E.verdictOn = (guess, figure, isTime) => {
    const trace = figure && guess?.x.length > 1 && guessedIn(figure, guess);
    if (!trace) return "";
    const points = E.pointsOf(trace, figure);
    const [mine, model] = [topOf(guess), topOf(points)];
    const ratio = mine.y / model.y;
    const height =
      !(model.y > 0) || ratio > 100 ? "Your guess rises far higher than the model's curve."
      : ratio >= 2 ? `Your guess rises about ${about(ratio)} times as high as the model's curve.`
      : ratio > 1.1 ? `Your guess rises about ${about(100 * (ratio - 1))}% higher than the model's curve.`
      : ratio >= 0.9 ? "Your guess rises about as high as the model's curve."
      : ratio >= 0.01 ? `Your guess reaches about ${about(100 * ratio)}% of the height of the model's curve.`
      : "Your guess stays far below the model's curve.";
    if (!isTime || !mine.isPeak || !model.isPeak) return height;
    const days = Math.round(mine.x - model.x);
    const isClose = Math.abs(days) <= Math.max(1, 0.02 * (points.x.at(-1) - points.x[0]));
    return `${height} ${isClose ? "It peaks at about the same time." : days < 0 ? `It peaks about ${about(-days)} days earlier.` : `It peaks about ${about(days)} days later.`}`;
  };

  // Where a plot has several curves of its own, students are told which one to draw.
  E.sketchPrompt = ({ curve }) => (curve.label === "This scenario" ? "Draw the curve that you expect." : `Draw the curve that you expect for “${curve.label.replace(" (", "\u00a0(")}”.`);

  // The axes to guess on, for a step: undefined while they are fetched, and null where the plot has none.
  E.useBlank = (now, plot, wanted, name) => {
    const [made, setMade] = React.useState({});
    const key = `${now?.key} ${plot}`;
    React.useEffect(() => {
      if (!wanted || made.key === key) return undefined;
      let isCurrent = true;
      const { PREDICT, TRY } = E.PHASES;
      const phases = now.step.before ? [TRY, PREDICT] : [TRY];
      Promise.all(phases.map((phase) => E.fetchPlot(now.step.page, E.stateOf(now.step, phase), plot)))
        .then(([after, before]) => isCurrent && setMade({ key, after: after.figure, before: before?.figure }));
      return () => void (isCurrent = false);
    }, [key, wanted]);
    return React.useMemo(() => (made.key === key ? E.blankOf(made.after, made.before, name) : undefined), [made, key, name]);
  };

  // Lies on the plot. Going over a stretch again redraws it.
  E.SketchPad = ({ blank, guess, onGuess }) => {
    const stroke = React.useRef(null);
    const extend = ({ currentTarget, clientX, clientY }) => {
      const div = currentTarget.parentNode.querySelector(".js-plotly-plot");
      if (!stroke.current || !div?._fullLayout) return;
      const [frame, box] = [E.plotFrame(div), div.getBoundingClientRect()];
      const column = Math.round(within((clientX - box.left - frame.left) / frame.width) * (COLUMNS - 1));
      const height = within(1 - (clientY - box.top - frame.top) / frame.height);
      const { heights, last = { column, height } } = stroke.current;
      const columns = Math.abs(column - last.column);
      for (let i = 0; i <= columns; i++) {
        heights[column + i * Math.sign(last.column - column)] = height + ((last.height - height) * i) / (columns || 1);
      }
      stroke.current.last = { column, height };
      onGuess(guessOf([...heights], blank));
    };
    const start = (event) => {
      if (event.button !== 0) return;
      event.currentTarget.setPointerCapture(event.pointerId);
      stroke.current = { heights: [...(guess?.heights ?? Array(COLUMNS).fill(null))] };
      extend(event);
    };
    return h("div", { className: "sketch-pad", onPointerDown: start, onPointerMove: extend, onLostPointerCapture: () => (stroke.current = null) });
  };

  // A hump that starts from nothing, or from the point `soFar`, and settles at a level. Each number is a percentage of its axis.
  const heightsOf = ({ place, height, width, end }, soFar) => {
    const heightAt = (along) => {
      const hump = 0.5 ** (((2 * (along - place)) / width) ** 2);
      return (height * hump + (along > place ? end * (1 - hump) : 0)) / 100;
    };
    const first = soFar ? Math.round(soFar[0] * (COLUMNS - 1)) : 0;
    const start = (100 * first) / (COLUMNS - 1);
    const gap = soFar ? within(soFar[1]) - heightAt(start) : 0;
    return Array.from({ length: COLUMNS }, (_, column) => {
      const along = (100 * column) / (COLUMNS - 1);
      return column < first ? null : within(heightAt(along) + gap * within(1 - (along - start) / Math.max(5, place - start)));
    });
  };

  const written = (blank, index, value) => {
    const { xaxis, yaxis, meta } = blank.figure.layout;
    const shown = meta.axes[index].offset + meta.axes[index].scale * value;
    const { type, ticksuffix = "" } = [xaxis, yaxis][index];
    if (type === "date") return new Date(shown).toLocaleDateString("en-GB", { dateStyle: "medium", timeZone: "UTC" });
    const amount = shown.toLocaleString("en-US", { maximumSignificantDigits: 3 }) + ticksuffix;
    const { title } = meta.axes[index];
    return /^Days?\b/.test(title) ? `day ${Math.round(shown)}` : title.endsWith("(people)") ? `${amount} people` : amount;
  };

  E.SketchControls = ({ blank, guess, onGuess }) => {
    const shape = guess?.shape ?? SHAPE;
    const group = React.useRef();
    React.useEffect(() => {
      if (!E.store.sketchByKeys) return;
      E.update({ sketchByKeys: false });
      group.current.querySelector("input").focus();
    }, []);
    const startOn = (curve) => onGuess({ curve, x: [], y: [] });
    const slider = (name, label, text, min = 0) => {
      const onChange = ({ target }) => {
        const next = { ...shape, [name]: Number(target.value) };
        onGuess({ ...guessOf(heightsOf(next, blank.soFar), blank), shape: next });
      };
      return h("label", { className: "sketch-slider" }, h("span", null, label), h("span", { className: "unit", "aria-hidden": true }, text),
        h("input", { type: "range", min, max: 100, value: shape[name], "aria-valuetext": text, onChange }));
    };
    const along = (index, name) => written(blank, index, blank.at(index, shape[name] / 100));
    return h("div", { ref: group, className: "sketch-controls", role: "group", "aria-label": "Shape your guess" },
      h("p", { className: "help" }, "Draw on the plot, or use these sliders. ", h("span", { className: "key-hint" }, "Tab picks one, ← → move it, and PageDown reveals.")),
      slider("place", "Where it peaks", along(0, "place")),
      slider("height", "How high", along(1, "height")),
      slider("width", "How wide", `${shape.width}% of the axis`, 2),
      slider("end", "Where it settles", along(1, "end")),
      h("div", { className: "sketch-tools" },
        blank.choices.length > 1 && h(E.Select, { "aria-label": "Curve to guess", choices: blank.choices, value: blank.curve.name, onChange: startOn }),
        h(E.Button, { label: "Rub out", onClick: () => startOn(blank.curve.name) })));
  };
})();
