// The inputs that a form is made of. What is typed goes to the server as text: it alone reads numbers.
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;
  const TYPING_PAUSE_MS = 450;
  const ROUND_VALUES = [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8];
  const GROUPED = new Intl.NumberFormat("en-US"); // Making one takes far longer than using it.
  const tidy = (value) => Number(value.toPrecision(12));

  const asText = (field, value) => {
    if (typeof value !== "number") return field.percent ? (value ?? "").replace(/%$/, "") : (value ?? "");
    if (field.percent) return String(tidy(value * 100));
    return ["people", "beds", "reported cases a day"].includes(field.unit) && Number.isInteger(value) ? GROUPED.format(value) : String(tidy(value));
  };

  // Links hold fractions, so what is typed as a percentage goes with its sign.
  const asSent = (field, typed) => (!field.percent || /%\s*$/.test(typed) || (field.null && !typed.trim()) ? typed : `${typed}%`);

  // 0.4 in a box for percent is 0.4%, but 40% may have been meant. Returns both, where both are allowed.
  const doubtOf = (field, typed) => {
    const number = Number(typed.replace(",", "."));
    return field.percent && number > 0 && number <= Math.min(1, field.high) && number >= field.low ? { read: number, other: tidy(number * 100) } : null;
  };

  E.Box = ({ field, value, onChange, ...props }) => {
    const [doubt, setDoubt] = React.useState(null);
    const [draft, setDraft] = React.useState(null);
    const waiting = React.useRef(null);
    const replaced = E.useStore((s) => s.replaced);
    const send = () => {
      const typed = waiting.current;
      waiting.current = null;
      if (typed === null) return;
      setDoubt(doubtOf(field, typed));
      onChange(asSent(field, typed));
    };
    React.useEffect(() => {
      const timer = setTimeout(send, TYPING_PAUSE_MS);
      return () => clearTimeout(timer);
    }, [draft]);
    React.useEffect(() => {
      waiting.current = null;
      setDraft(null);
    }, [replaced]);
    const numeric = field.kind === "number" || field.kind === "whole";
    const input = h(field.lines ? "textarea" : "input", {
      ...(field.lines ? { rows: field.lines, spellCheck: false, autoCapitalize: "off" } : { type: field.kind === "date" ? "date" : "text" }),
      className: numeric ? "box" : "line",
      inputMode: numeric ? "decimal" : null,
      autoComplete: "off",
      placeholder: field.null,
      value: draft ?? asText(field, value),
      onChange: ({ target }) => setDraft((waiting.current = target.value)),
      onKeyDown: ({ key }) => key === "Enter" && !field.lines && send(),
      onBlur: () => (send(), setDraft(null)),
      ...props,
    });
    if (!field.percent) return input;
    const inDoubt = doubt && draft?.includes("%") !== true && Number(asText(field, value).replace(",", ".")) === doubt.read;
    const correct = () => {
      setDraft(null);
      onChange(doubt.read);
    };
    return h(React.Fragment, null,
      h("span", { className: "percent" }, input, h("span", { "aria-hidden": true }, "%")),
      inDoubt && h("span", { className: "doubt", role: "status" }, `Read as ${doubt.read}%. `,
        h("button", { type: "button", className: "link", onClick: correct }, `I meant ${doubt.other}%`)));
  };

  const roundValues = (low, high, step) => {
    const values = [];
    for (let power = Math.floor(Math.log10(low)); 10 ** power <= high; power++) {
      values.push(...ROUND_VALUES.map((value) => tidy(value * 10 ** power)));
    }
    return values.filter((value) => value >= low && value <= high && (step < 1 || Number.isInteger(value)));
  };

  // The slider stretches to hold a typed value beyond its usual range, and never rounds one.
  E.Slider = ({ field, value, values, onChange, ...props }) => {
    const [usualLow, top, step] = field.slider;
    const days = values.days ?? E.store.params.days; // A row has no horizon of its own.
    const last = React.useRef({ value: usualLow, top: field.high }).current;
    if (typeof value === "number") last.value = value;
    if (typeof top === "number") last.top = top;
    else if (typeof (top === "days" ? days : values[top]) === "number") last.top = top === "days" ? days : tidy(values[top] - step);
    if (!last.held) {
      last.low = field.log ? usualLow : Math.min(usualLow, tidy(Math.floor(last.value / step) * step));
      last.low = last.low < field.low ? usualLow : last.low;
      last.high = Math.min(field.high, Math.max(last.top, last.value));
    }
    const stops = field.log ? roundValues(last.low, last.high, step) : null;
    const nearest = stops?.findIndex((stop) => stop >= last.value);
    const range = stops
      ? { min: 0, max: stops.length - 1, step: 1, value: nearest < 0 ? stops.length - 1 : nearest }
      : { min: last.low, max: last.high, step, value: last.value };
    return h("input", {
      type: "range",
      ...range,
      "aria-valuetext": `${asText(field, last.value)}${field.percent ? "%" : ` ${field.unit}`}`,
      onPointerDown: () => {
        last.held = true;
        if (document.activeElement?.matches(".box")) document.activeElement.blur();
      },
      onKeyDown: () => (last.held = true),
      onBlur: () => (last.held = false),
      onChange: ({ target }) => onChange(stops ? stops[target.value] : Number(target.value)),
      ...props,
    });
  };

  E.Select = ({ choices, value, onChange, ...props }) => {
    const known = choices.some(([key]) => String(key) === String(value));
    const pick = ({ target }) => onChange(choices.find(([key]) => String(key) === target.value)[0]);
    return h("select", { value: value ?? "", onChange: pick, ...props },
      !known && h("option", { value: value ?? "", disabled: true }, value),
      choices.map(([key, label]) => h("option", { key, value: key }, E.bare(label))));
  };
})();
