// The compact fields of /outbreak. Each names its value by a path, such as options.0.measures.1.cut.
(() => {
  const E = (window.epidash ??= {});
  const O = (E.outbreak ??= {});
  const h = React.createElement;
  const TYPING_PAUSE_MS = 700;

  O.declared = (path) =>
    path.split(".").filter((key) => !/^\d/.test(key))
      .reduce((parent, key) => parent.row.find(({ name }) => name === key), { row: E.store.spec.fields });
  O.useValue = (path) => E.useStore((s) => path.split(".").reduce((holder, key) => holder?.[key], s.params));
  O.useError = (path) => E.useStore((s) => (s.error?.field === path ? s.error.message : null));
  O.useExtra = () => E.useStore((s) => s.result.answer?.data);
  // The last date that the server accepted.
  O.useToday = () => E.useStore((s) => (s.result.state ?? s).params.start_date);

  O.inputProps = (path, error) => ({ id: `param-${path}`, "aria-invalid": Boolean(error), "aria-describedby": `param-${path}-help` });

  // Under a field: why it was refused, what the server warns of there, and a standing hint.
  O.Messages = ({ path, error, hint }) => {
    const note = E.useStore((s) => s.result.answer?.data.notes[path]);
    const fix = E.useStore((s) => note && s.result.answer.data.fixes[path]);
    return h("div", { id: `param-${path}-help`, className: "ob-messages" },
      error && h("p", { className: "error" }, error),
      note && !error && h("p", { className: "ob-note" }, E.rich(note), " ",
        fix && h("button", { type: "button", className: "ob-link", onClick: () => E.setParams(fix.params) }, fix.label)),
      hint && h("p", { className: "help" }, hint));
  };

  O.Row = ({ path, label, error, hint, stacked, below, children, declared = O.declared(path) }) =>
    h("div", { className: `ob-field ${stacked ? "stacked" : declared.kind}`, "data-name": path },
      typeof label === "string" ? h("label", { htmlFor: `param-${path}`, title: E.bare(declared.help) }, label) : label,
      children, below,
      h(O.Messages, { path, error, hint }));

  O.Field = ({ path, label, hint, stacked, slider, choices, placeholder, onChange = (next) => E.setParam(path, next) }) => {
    const [field, value, error] = [O.declared(path), O.useValue(path), O.useError(path)];
    const input = { ...O.inputProps(path, error), onChange };
    const control =
      field.kind === "flag"
        ? h("input", { ...input, type: "checkbox", checked: Boolean(value), onChange: ({ target }) => onChange(target.checked) })
        : choices || field.kind === "choice"
          ? h(E.Select, { ...input, value, choices: choices ?? Object.entries(field.choices) })
          : h(E.Box, { ...input, value, field, placeholder });
    const below = slider && h(E.Slider, { id: `param-${path}-slider`, field, value, values: E.store.params, onChange, "aria-label": label });
    return h(O.Row, { path, label, error, hint, stacked, below }, control);
  };

  // A box for a day in words, with a calendar beside it. `onText` throws a RangeError to refuse.
  O.DayField = ({ path, label, text, day, hint, onText }) => {
    const [draft, setDraft] = React.useState(null);
    const [problem, setProblem] = React.useState(null);
    const live = React.useRef({}).current;
    const [refusal, today, replaced] = [O.useError(path), O.useToday(), E.useStore((s) => s.replaced)];
    const forget = () => {
      clearTimeout(live.timer);
      live.waiting = null;
      setDraft(null);
      setProblem(null);
    };
    live.send = () => {
      clearTimeout(live.timer);
      if (typeof live.waiting !== "string") return true;
      try {
        onText(live.waiting);
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
        setProblem(error.message);
        return false;
      }
      live.waiting = null;
      setProblem(null);
      return true;
    };
    const type = ({ target }) => {
      setDraft((live.waiting = target.value));
      clearTimeout(live.timer);
      live.timer = setTimeout(() => live.send(), TYPING_PAUSE_MS);
    };
    const finish = () => live.send() && forget();
    const pick = ({ target }) => {
      if (!target.value) return;
      setDraft((live.waiting = target.value));
      finish();
    };
    React.useEffect(forget, [replaced]);
    React.useEffect(() => {
      if (document.activeElement?.id !== `param-${path}`) forget();
    }, [text]);
    React.useEffect(() => () => clearTimeout(live.timer), []);

    const error = problem ?? refusal;
    return h(O.Row, { path, label, error, hint, declared: { kind: "date", help: "" } },
      h("span", { className: today ? "ob-day dated" : "ob-day" },
        h("input", {
          ...O.inputProps(path, error), type: "text", className: "line", autoComplete: "off", value: draft ?? text,
          onChange: type, onBlur: finish, onFocus: ({ target }) => target.select(), onKeyDown: ({ key }) => key === "Enter" && finish(),
        }),
        today &&
          h("input", {
            type: "date", tabIndex: -1, "aria-label": `${label}: calendar`, onChange: pick,
            value: typeof day === "number" && day < 1e5 ? O.dateOf(day, today).toISOString().slice(0, 10) : "",
          })));
  };

  const dayIn = (text, today) => {
    const day = O.readDay(text, today);
    if (day === null) throw new RangeError("Write a date or a wait, like “2 Nov” or “in two weeks”.");
    return day;
  };

  O.SeasonPeak = () => {
    const path = "season_peak_day";
    const [day, today, { label, help }] = [O.useValue(path), O.useToday(), O.declared(path)];
    return h(O.DayField, { path, label, day, hint: help, text: O.dayText(day, today), onText: (text) => E.setParam(path, dayIn(text, today)) });
  };

  E.OutbreakGoneBy = ({ content }) => {
    const [day, today] = [content.data.day, O.useToday()];
    const onText = (text) => {
      const by = text.trim() ? dayIn(text, today) : null;
      const last = E.store.result.state.params.days;
      if (by < 0 || by > last) throw new RangeError(`Give a day from today to ${O.dayText(last, today)}, the last that is counted.`);
      E.change({ options: E.withValue(E.store.options, "gone.by", by) }, "gone.by");
    };
    return h(O.DayField, { path: "gone.by", label: "Gone by", day, text: O.dayText(day, today), onText });
  };
})();
