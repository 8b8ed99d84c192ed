// The controls of /custom: the editor, the flow form and the sliders. Also its diagram, and its text in the brief.
(() => {
  const E = (window.epidash ??= {});
  const h = React.createElement;
  const TYPING_PAUSE_MS = 350;
  const FIRST_SLIDERS = 24;
  const NOTATION = [
    ["I -> R; gamma * I", "A flow from I to R, and how many it moves a day."],
    ["-> S; mu * N", "A flow from outside, such as births."],
    ["R -> ; mu * R", "A flow that leaves, such as deaths."],
    ["onset: E -> I; E / 5", "A flow with a name."],
    ["S + I -> 2 I; b*S*I", "Several compartments on a side."],
    ["beta = 0.5", "A parameter. It gets a slider."],
    ["S = 9990", "A compartment on day 0."],
    ["N := S + I + R", "A formula that is kept up to date."],
    ["# anything", "A comment. After a value, it labels the slider or the curve."],
  ];

  const withCode = (message) => message.split("`").map((part, key) => (key % 2 ? h("code", { key }, part) : part));

  const Editor = ({ field, text, error, slips }) => {
    const [draft, setDraft] = React.useState(null);
    const waiting = React.useRef(null);
    const frame = React.useRef();
    const replaced = E.useStore((s) => s.replaced);
    const send = () => {
      const typed = waiting.current;
      waiting.current = null;
      if (typed !== null) E.change({ params: E.typedText.edited(typed) }, "text");
      setDraft(null);
    };
    React.useEffect(() => {
      const timer = draft === null ? null : setTimeout(send, TYPING_PAUSE_MS);
      return () => clearTimeout(timer);
    }, [draft]);
    React.useEffect(() => {
      waiting.current = null;
      setDraft(null);
    }, [replaced]);

    const shown = draft ?? text;
    const count = Math.max(field.lines, shown.split(/\r\n|[\n\r]/).length);
    const marked = Math.min(count, Number(error?.message.match(/^line (\d+):/)?.[1] ?? 0));
    React.useEffect(() => {
      const mark = frame.current.querySelector(".mark");
      const { scrollTop, clientHeight } = frame.current;
      const isHidden = mark && (mark.offsetTop < scrollTop || mark.offsetTop + mark.offsetHeight > scrollTop + clientHeight);
      // The caret stays in view while the user types.
      if (isHidden && !frame.current.contains(document.activeElement)) frame.current.scrollTop = mark.offsetTop - clientHeight / 2;
    }, [marked]);
    return h("div", { className: "field typed", "data-name": "text" },
      h("label", { htmlFor: "param-text" }, field.label),
      h("div", { className: "model-editor", ref: frame, "data-invalid": Boolean(error), style: { "--lines": count } },
        marked > 0 && h("div", { className: "mark", "data-line": marked, style: { "--line": marked } }),
        !error && slips.map(({ line }, key) => h("div", { key, className: "doubted", style: { "--line": line } })),
        h("pre", { className: "gutter", "aria-hidden": true }, Array.from({ length: count }, (_, index) => index + 1).join("\n")),
        h("textarea", {
          id: "param-text", value: shown, wrap: "off", spellCheck: false, autoCapitalize: "off", autoCorrect: "off", autoComplete: "off",
          "aria-invalid": Boolean(error), "aria-describedby": "param-text-help",
          onChange: ({ target }) => setDraft((waiting.current = target.value)), onBlur: send,
        })),
      h("div", { id: "param-text-help" },
        error ? h("p", { className: "error" }, withCode(error.message)) : slips.length === 0 && h("p", { className: "help" }, field.help),
        !error && slips.map((slip, key) => h("p", { key, className: "slip" }, slip.text))));
  };

  const Notation = () =>
    h("details", { className: "group typed" }, h("summary", null, "How to write a model"),
      h("dl", { className: "notation" }, NOTATION.map(([code, meaning]) => h("div", { key: code }, h("dt", null, code), h("dd", null, meaning)))),
      h("p", { className: "help" }, "Lines come in any order. Formulas may use + - * / ^, brackets, time, pi, exp, ln, sqrt, sin, cos, abs, min and max. Every other name is yours."));

  const FlowForm = ({ compartments, isReady }) => {
    const empty = { from: "", to: "", rate: "" };
    const [flow, setFlow] = React.useState(empty);
    const [message, say] = React.useState("");
    const box = (name, label, more) =>
      h("label", { className: `cell ${name}` }, h("span", null, label),
        h("input", {
          id: `flow-${name}`, className: "line", value: flow[name], spellCheck: false, autoCapitalize: "off", autoComplete: "off",
          onChange: ({ target }) => setFlow({ ...flow, [name]: target.value }), ...more,
        }));
    const submit = (event) => {
      event.preventDefault();
      const [from, to, rate] = [flow.from, flow.to, flow.rate].map((part) => part.trim());
      if (!from && !to) return say("Give a compartment to flow from, or to, or both.");
      if (!rate) return say(`Give the rate a day, such as 0.1 * ${from || to}.`);
      if (!isReady) return say("First mend the mistake in the text.");
      setFlow(empty);
      return say(E.typedText.addFlow(from, to, rate));
    };
    const side = { list: "flow-compartments", placeholder: "outside" };
    return h("details", { className: "group typed" }, h("summary", null, "Add a flow"),
      h("form", { className: "flow-form", onSubmit: submit },
        box("from", "From", side), box("to", "To", side), box("rate", "Rate a day", { placeholder: `k * ${flow.from || compartments[0] || "S"}` }),
        h("datalist", { id: "flow-compartments" }, compartments.map((name) => h("option", { key: name, value: name }))),
        h(E.Button, { type: "submit", label: "Add", kind: "primary" }),
        h("p", { className: "help", role: "status" }, message)));
  };

  const Slider = ({ field }) => {
    const [refused, refuse] = React.useState(null);
    const { name, value, label } = field;
    const typed = refused?.over === value ? refused.typed : null;
    const error = typed !== null && { field: name, message: `${label} must be a number, such as 0.5, 1/7 or 2e-3.` };
    const onChange = (_, next) => refuse(field.set(next) ? null : { typed: next, over: value });
    return h(E.Field, { field, values: { [name]: typed ?? field.rounded }, error, onChange });
  };

  const Sliders = ({ fields, disabled }) => {
    const [all, showAll] = React.useState(false);
    return h("fieldset", { className: "fields sliders", disabled },
      fields.slice(0, all ? undefined : FIRST_SLIDERS).map((field) => h(Slider, { key: field.name, field })),
      !all && fields.length > FIRST_SLIDERS && h(E.Button, { label: `Show all ${fields.length}`, onClick: () => showAll(true) }));
  };

  E.CustomControls = ({ fields, values, error, ...form }) => {
    const data = E.useStore((s) => s.result.answer?.data);
    const link = E.useStore((s) => s.result.scenarioLink);
    const sliders = E.typedText.sliders();
    const isRead = E.typedText.isRead();
    const disabled = Boolean(error) && !isRead;
    const field = (name) => fields.find((one) => one.name === name);
    const starts = sliders.filter(({ isStart }) => isStart);
    const first = data?.sliders.find(({ isStart }) => !isStart)?.name;
    const measures = { ...field("measures"), label: "Measures" };
    if (first && Number.isFinite(values.days)) {
      measures.new_row = { ...measures.new_row, parameter: first, start: Math.round(values.days / 8), end: Math.ceil((values.days * 3) / 8) };
    }
    const rest = [
      { ...field("infected"), group: "The infected, for R₀", null: data?.infected.join(", ") },
      ...fields.filter(({ group }) => group).map((one) => ({ ...one, group: "Time" })),
    ];
    return h("div", { className: "custom-controls" },
      h(Editor, { field: field("text"), text: values.text, error: error?.field === "text" ? error : null, slips: data?.slips ?? [] }),
      h(FlowForm, { compartments: data?.compartments ?? [], isReady: Boolean(data) && isRead }),
      h(Notation),
      h(Sliders, { fields: sliders.filter(({ isStart }) => !isStart), disabled }),
      starts.length > 0 && h(E.Group, { title: "Starting values" }, h(Sliders, { fields: starts, disabled })),
      h(E.Group, { title: `Dated measures${values.measures?.length ? ` (${values.measures.length})` : ""}`, hasError: error?.field.startsWith("measures") },
        h(E.Form, { ...form, fields: [measures], flat: true, values, error })),
      h(E.Form, { ...form, fields: rest, values, error }),
      link && h("p", { className: "script" }, h("a", { href: link.replace(/^custom/, "download/custom.py"), download: "" }, "Download as a Python script (SciPy)")));
  };

  // The server draws the diagram and escapes every name in it.
  E.CustomModel = ({ content: { data } }) =>
    h("div", { className: "typed-model" },
      data.wide && h("div", { className: "diagram", role: "img", "aria-label": data.description, dangerouslySetInnerHTML: { __html: data.wide + data.upright } }),
      h("ul", { className: "equations" }, data.equations.map((line, key) => h("li", { key }, E.rich(line)))));

  E.CustomBrief = () => {
    const params = E.useStore((s) => s.result.state?.params);
    if (!params) return null;
    const inWords = ({ parameter, factor, start, end }) =>
      end === null ? `${parameter} is multiplied by ${factor} from day ${start} on.` : `${parameter} is multiplied by ${factor} from day ${start} until day ${end}.`;
    return h("section", { className: "brief-text" },
      h("h2", null, "The model"),
      h("pre", { className: "typed-text" }, params.text.trim()),
      params.measures.length > 0 && h("ul", null, params.measures.map((row, key) => h("li", { key }, inWords(row)))));
  };
})();
