// The typed model's text is the page's only state: sliders and the flow form rewrite it.
(() => {
  const E = (window.epidash ??= {});
  const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
  const FRACTION = /^(\d+\.?\d*)\/(\d+\.?\d*)$/;
  const GROUPED = /^[1-9]\d{0,2}(,\d{3})+$/;
  const WORDS = /[\d.]+(?:e[+-]?\d+)?|[\p{L}_][\p{L}\p{N}_]*(?:\s*\()?/giu; // Numbers and calls too, to tell them from names.
  const BUILT_IN = ["time", "pi", "exp", "ln", "sqrt", "sin", "cos", "abs", "min", "max"];
  const NEW_VALUE = 0.1;
  const tidy = (value) => Number(value.toPrecision(12));

  // Where each slider's number stands in `text`. The server says so, and a drag keeps it true between replies.
  let known = { text: null, sliders: [] };
  let lastResult;
  const current = () => {
    const { result, params } = E.store;
    const isAhead = known.text === params.text && result.state?.params.text !== params.text;
    if (result !== lastResult && result.answer && !isAhead) known = { text: result.state.params.text, sliders: result.answer.data.sliders };
    lastResult = result;
    return known;
  };

  // A range stays as it is while its own slider moves, and is chosen afresh for a value from anywhere else.
  const ranges = new Map();
  const rangeOf = ({ name, value, isStart, isShare }, sliders) => {
    if (ranges.get(name)?.value === value) return ranges.get(name).range;
    const fullest = Math.max(0, ...sliders.filter((other) => other.isStart).map((other) => other.value));
    const wanted = isShare ? 1 : 2.5 * Math.abs(value) || (isStart && fullest) || 1;
    const power = 10 ** Math.floor(Math.log10(wanted));
    const top = tidy([1, 2, 5, 10].find((round) => round * power >= wanted * (1 - 1e-9)) * power);
    const step = tidy(10 ** Math.floor(Math.log10(top / 99.9)));
    const range = [value < 0 ? -top : 0, top, isStart && fullest >= 50 && Number.isInteger(value) ? Math.max(1, step) : step];
    ranges.set(name, { value, range });
    return range;
  };

  // What is typed in a slider's box, or NaN. A comma is a decimal point, except in a count such as 9,990.
  const read = (typed, isStart) => {
    const digits = typed.replace(/\s/g, "").replace("−", "-");
    if (FRACTION.test(digits)) return digits.split("/").reduce((above, below) => above / below);
    if (GROUPED.test(digits)) return isStart ? Number(digits.replaceAll(",", "")) : NaN;
    return NUMBER.test(digits.replace(",", ".")) ? Number(digits.replace(",", ".")) : NaN;
  };

  // Returns whether `next` is a number.
  const setValue = (name, next) => {
    const { text, sliders } = current();
    const moved = sliders.find((slider) => slider.name === name);
    const value = typeof next === "number" ? next : read(next, moved?.isStart);
    if (!Number.isFinite(value)) return false;
    if (!moved || text !== E.store.params.text) return true;
    const [start, stop] = moved.span;
    const fraction = String(next).replace(/\s/g, "");
    const [letters, written] = [[...text], FRACTION.test(fraction) ? fraction : String(value)]; // The server counts code points.
    const shift = written.length - (stop - start);
    if (typeof next === "number" && ranges.has(name)) ranges.get(name).value = value;
    known = {
      text: letters.slice(0, start).join("") + written + letters.slice(stop).join(""),
      sliders: sliders.map((slider) =>
        slider === moved ? { ...slider, value, span: [start, stop + shift] } : { ...slider, span: slider.span.map((at) => (at > start ? at + shift : at)) }),
    };
    E.change({ params: { ...E.store.params, text: known.text } }, `text ${name}`);
    return true;
  };

  // A value such as 1/180 has too many digits for its box, so it is rounded there and stands as written beside it.
  const shownOf = ({ value, span, help }, letters) => {
    const written = letters.slice(...span).join("").trim();
    if (NUMBER.test(written) || Number.isInteger(value)) return { rounded: value, unit: help };
    return { rounded: Number(value.toPrecision(4)), unit: [written.length <= 20 && written, help].filter(Boolean).join(" · ") };
  };

  // As the fields of a form, each with its `value` and `set`. The parameters come before the starting values.
  const sliders = () => {
    const all = current().sliders;
    const letters = [...(current().text ?? "")];
    return [...all.filter(({ isStart }) => !isStart), ...all.filter(({ isStart }) => isStart)].map((slider, index) => ({
      kind: "number", name: `set-${slider.name}`, label: slider.isStart ? `${slider.name} on day 0` : slider.name,
      ...shownOf(slider, letters), symbol: "", help: "", group: "", when: {}, low: -Infinity, high: Infinity, null: "",
      slider: rangeOf(slider, all), value: slider.value, isStart: slider.isStart, main: index < 3 && !slider.isStart,
      set: (next) => setValue(slider.name, next),
    }));
  };

  // An example's list of the infected is for its own flows. After an edit, they are worked out afresh.
  const edited = (text) => {
    const { params, spec } = E.store;
    const title = (one) => one.text.split("\n", 1)[0];
    const isExamples = spec.presets.some((preset) => preset.params.infected === params.infected && title(preset.params) === title(params));
    return { ...params, text, infected: isExamples ? "" : params.infected };
  };

  // Writes the flow after the last one, and a line for each name that is new. Returns what to tell the user.
  const addFlow = (from, to, rate) => {
    const { names, lastFlow, totals } = E.store.result.answer.data;
    const isNew = (word) => /^[A-Za-z_]\w*$/.test(word) && !names.includes(word) && !BUILT_IN.includes(word);
    const fresh = (words) => [...new Set(words.match(WORDS))].filter(isNew);
    const compartments = fresh(`${from} + ${to}`);
    const parameters = fresh(rate).filter((name) => !compartments.includes(name) && name !== "t");
    const added = [...parameters.map((name) => `${name} = ${NEW_VALUE}`), ...compartments.map((name) => `${name} = 0`)];
    const lines = E.store.params.text.trimEnd().split(/\r\n|[\n\r]/);
    lines.splice(lastFlow, 0, `${from} -> ${to}; ${rate}`.trim());
    E.undoable("Undo the new flow", () => E.change({ params: edited(`${[...lines, ...added].join("\n")}\n`) }));
    return [
      `The flow is on line ${lastFlow + 1}.`,
      added.length > 0 && `New at the end: ${added.join(", ")}.`,
      compartments.length > 0 && totals.length > 0 && `If ${totals[0]} should count ${compartments[0]}, add it to that line.`,
    ].filter(Boolean).join(" ");
  };

  E.typedText = { sliders, addFlow, edited, isRead: () => current().text === E.store.params.text };
  (E.slidersOf ??= {}).custom = () => [...sliders(), ...E.store.spec.fields.filter(({ name }) => name === "days")];
})();
